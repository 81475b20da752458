//! Filters and shards.

use super::Stop;
use super::args::{Args, Shard};

/// The indices of the selected names. Selecting nothing is an error, and so is each filter that
/// matches nothing, as a misspelt name would otherwise go unverified in silence.
pub fn select(names: &[&str], args: &Args) -> Result<Vec<usize>, Stop> {
    if names.is_empty() {
        return Err(Stop::Usage(
            "there is nothing to verify: the selected targets have no annotated function, node or owner\n\
             help: mark functions with `#[fwyb]`, or choose other packages or features with \
             `--package`, `--workspace` and `--features`"
                .into(),
        ));
    }
    let matches = |name: &str, filter: &str| match args.exact {
        true => name == filter || name.ends_with(&format!("::{filter}")),
        false => name.contains(filter),
    };
    if let Some(filter) =
        args.filters.iter().find(|filter| !names.iter().any(|name| matches(name, filter)))
    {
        return Err(Stop::Usage(format!("no item matches `{filter}`\n{}", advice(names, filter))));
    }
    let passes =
        |name| args.filters.is_empty() || args.filters.iter().any(|filter| matches(name, filter));
    let matching: Vec<usize> = (0..names.len()).filter(|&index| passes(names[index])).collect();
    let Shard { number, count } = args.shard.unwrap_or(Shard { number: 1, count: 1 });
    if number > matching.len() {
        let total = crate::report::count(matching.len(), "item");
        return Err(Stop::Usage(format!(
            "shard {number}/{count} of {total} is empty\nhelp: use fewer shards"
        )));
    }
    Ok(matching.into_iter().skip(number - 1).step_by(count).collect())
}

/// Names the items that have a run of segments most like the filter.
fn advice(names: &[&str], filter: &str) -> String {
    let filter = filter.to_lowercase();
    let likeness = |name: &str| {
        let name = name.to_lowercase();
        let segments: Vec<&str> = name.split("::").collect();
        let runs = segments.windows(filter.split("::").count().min(segments.len()));
        runs.map(|run| strsim::jaro_winkler(&run.join("::"), &filter)).fold(0.0, f64::max)
    };
    let mut ranked: Vec<(f64, &str)> = names.iter().map(|name| (likeness(name), *name)).collect();
    ranked.retain(|(likeness, _)| *likeness > 0.75);
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
    let similar: Vec<String> = ranked.iter().take(3).map(|(_, name)| format!("`{name}`")).collect();
    match similar.is_empty() {
        true => "help: `--list` names all items".to_owned(),
        false => format!("help: did you mean {}?", similar.join(" or ")),
    }
}
