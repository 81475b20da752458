//! The command: reads its flags, drives the stages, and turns whatever happens into an exit code.

mod args;
mod bases;
mod confirmation;
mod deny;
mod explain;
mod extras;
mod mending;
mod run;
mod select;
mod signal;
mod watch;
mod workers;

pub use crate::collect::Stop;
pub use crate::report::Exit;

use std::process::ExitCode;
use std::sync::Arc;
use std::thread;
use std::time::Instant;

use anstream::ColorChoice;
use cargo_config2::{Color, Config, When};

use crate::collect::Project;
use crate::report::{Reporter, Summary};
use args::Args;

/// Syntax trees are walked by recursion. Only the pages that are touched cost memory.
const STACK_BYTES: usize = 512 << 20;

pub fn main() -> ExitCode {
    let started = Instant::now();
    let args = Args::from_env();
    let config = Config::load();
    let reporter = Arc::new(reporter(&args, config.as_ref().ok()));
    if let Some(topic) = args.explain {
        explain::print(topic);
        return ExitCode::SUCCESS;
    }
    signal::handle_interrupts(reporter.clone());

    let exit = thread::scope(|scope| {
        let work = || {
            let config = config.map_err(|error| Stop::Usage(describe(&error)))?;
            let project = Project::load(&args.cargo, &config)?;
            if args.watch && !watch::is_one_round() {
                return watch::forever(&project, &reporter).map(|never| match never {});
            }
            run::run(&args, &project, &reporter, started)
        };
        let running = thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work);
        let running =
            running.map_err(|error| Stop::Fault(format!("cannot start a thread: {error}")))?;
        running.join().unwrap_or_else(|_| Err(Stop::Fault("the verifier panicked".into())))
    });
    let exit = exit.unwrap_or_else(|stop| {
        reporter.end_progress();
        let exit = announce(&stop, &reporter);
        reporter.closing(&Summary { elapsed: started.elapsed(), ..Summary::default() }, exit);
        exit
    });
    ExitCode::from(exit as u8)
}

/// Flags come first, then cargo's configuration and its variables, then the terminal.
fn reporter(args: &Args, config: Option<&Config>) -> Reporter {
    let term = config.map(|config| config.term.clone()).unwrap_or_default();
    let color = match (args.color, term.color) {
        (Some(clap::ColorChoice::Always), _) | (None, Some(Color::Always)) => ColorChoice::Always,
        (Some(clap::ColorChoice::Never), _) | (None, Some(Color::Never)) => ColorChoice::Never,
        _ => ColorChoice::Auto,
    };
    color.write_global();
    let quiet = args.quiet || term.quiet == Some(true);
    Reporter::new(args.message_format, quiet, term.progress.when != Some(When::Never))
}

fn announce(stop: &Stop, reporter: &Reporter) -> Exit {
    match stop {
        Stop::Usage(message) => {
            reporter.error(message);
            Exit::Usage
        }
        Stop::DoesNotBuild(failure) => {
            reporter.build_failure(failure);
            reporter.error("the crate does not build, so nothing was verified");
            Exit::DoesNotBuild
        }
        Stop::Changed => {
            reporter.error(
                "the sources kept changing during the run, so nothing was verified\n\
                 help: run again once they are at rest; a build script must generate the same code \
                 each time",
            );
            Exit::DoesNotBuild
        }
        Stop::Fault(message) => {
            reporter.error(&format!("{message}\nnote: this is a fault of ids, not of your code"));
            Exit::Fault
        }
    }
}

/// An error with its causes.
fn describe(error: &dyn std::error::Error) -> String {
    let causes = std::iter::successors(Some(error), |error| error.source());
    causes.map(ToString::to_string).collect::<Vec<_>>().join(": ")
}
