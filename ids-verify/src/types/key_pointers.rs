//! Maps whose keys point into their nodes.
//!
//! ```text
//! struct KeyRef<K> { #[link] k: *const K }
//! map: HashMap<KeyRef<K>, NonNull<Node<K, V>>>
//! ```
//!
//! `KeyRef` is a *key pointer*, and the map a *node map*. Each of its keys points at the key field
//! of the node that is its value. So it is modelled as a map from the `K`s themselves.

use super::forwarders::Forwarder;
use super::{AdtId, Checked, FnId, Program, Ty};
use crate::source::Loc;
use crate::verdict::Refusal;

/// The type of a node map, taken apart.
pub struct NodeMap<'t> {
    pub key: &'t Ty,
    pub node: &'t Ty,
    /// The index of the node's key field.
    pub field: usize,
    /// The `hash` and the `eq` of the key pointer.
    pub forwarders: [FnId; 2],
}

/// The questions about the key pointers and the node maps of a program.
pub struct MapKeys<'p>(&'p Program);

impl std::ops::Deref for MapKeys<'_> {
    type Target = Program;

    fn deref(&self) -> &Program {
        self.0
    }
}

impl Program {
    pub(crate) fn map_keys(&self) -> MapKeys<'_> {
        MapKeys(self)
    }
}

impl MapKeys<'_> {
    /// The `K` of a key pointer.
    pub(crate) fn pointed_key<'t>(&self, ty: &'t Ty) -> Option<&'t Ty> {
        let Ty::Adt(id, arguments) = ty else { return None };
        self.adt(*id).syntax.as_ref().filter(|it| it.is_key_pointer()).and(arguments.first())
    }

    pub(crate) fn is_node_map(&self, ty: &Ty) -> bool {
        matches!(ty, Ty::HashMap(key, _) if self.pointed_key(key).is_some())
    }

    /// Whether a key pointer is written in it, other than as the key of a map.
    pub(crate) fn has_loose_key_pointer(&self, ty: &Ty) -> bool {
        match ty {
            Ty::HashMap(_, value) => self.has_loose_key_pointer(value),
            _ => {
                self.pointed_key(ty).is_some()
                    || ty.children().into_iter().any(|it| self.has_loose_key_pointer(it))
            }
        }
    }

    /// The type with a `&K` for each of those.
    pub(crate) fn with_key_references(&self, ty: Ty) -> Ty {
        match self.pointed_key(&ty) {
            Some(key) => Ty::reference(super::Mutability::Shared, key.clone()),
            None if self.forwarders.is_empty() || self.is_node_map(&ty) => ty,
            None => ty.map(|it| self.with_key_references(it.clone())),
        }
    }

    /// `None` for any type but a node map, and an error for one that has no model.
    pub(crate) fn node_map<'t>(&self, ty: &'t Ty, loc: Loc) -> Checked<Option<NodeMap<'t>>> {
        let Ty::HashMap(pointer, value) = ty else { return Ok(None) };
        let Some(key) = self.pointed_key(pointer) else { return Ok(None) };
        let refuse = |message: &str, help: &str| Err(Refusal::unsupported(loc, message, help));
        let [Some(hash), Some(eq)] =
            [Forwarder::Hash, Forwarder::Eq].map(|it| self.forwarder(pointer, it))
        else {
            return refuse(
                "this map's key pointer is not known to hash and compare as the key that it points at",
                "put `#[fwyb]` on its `hash` and `eq`, let them only call the key's, and give it no derive or `Drop`",
            );
        };
        let is_plain = matches!(key, Ty::Int(_) | Ty::Param(_) | Ty::Opaque(..))
            && !self.reaches_structure(key);
        let node = self.pointee(value).filter(|_| is_plain && !matches!(**value, Ty::Adt(..)));
        let Some((node @ Ty::Adt(id, _), Some(field))) =
            node.map(|it| (it, self.key_field(it, key)))
        else {
            return refuse(
                "the values of this map are not pointers to nodes that hold its keys",
                "map to a `*mut` or `NonNull`, and give the node a field `key` of an integer, opaque or parameter type",
            );
        };
        let declared = &self.adt(*id).variants[0].fields[field];
        if declared.payload {
            return refuse(
                "safe code could change a key that a map points at",
                "remove `#[payload]` from the key",
            );
        }
        if matches!(declared.ty, Ty::MaybeUninit(_)) && !self.states_init(*id) {
            return refuse(
                "nothing says which nodes of this map hold a key",
                "state `node.key.is_init()` in an invariant",
            );
        }
        Ok(Some(NodeMap { key, node, field, forwarders: [hash, eq] }))
    }

    /// The field that a map's keys must point at: the one called `key`, or else the first of the
    /// keys' type. In a generic node that is its first parameter, so that all instances agree.
    fn key_field(&self, node: &Ty, key: &Ty) -> Option<usize> {
        let Ty::Adt(id, arguments) = node else { return None };
        let adt = Some(self.adt(*id)).filter(|it| !it.is_enum)?;
        let holds =
            |ty: &Ty, key: &Ty| ty == key || matches!(ty, Ty::MaybeUninit(it) if **it == *key);
        let declared = if arguments.is_empty() { key } else { &Ty::Param(0) };
        let field = (adt.fields().position(|it| it.name == "key"))
            .or_else(|| adt.fields().position(|it| holds(&it.ty, declared)))?;
        holds(&self.field_types(node, 0)[field], key).then_some(field)
    }

    /// Whether a type parameter is bound by `ToOwned<Owned = key>`.
    pub(crate) fn owns_as(&self, scope: &super::Scope, form: &Ty, key: &Ty) -> bool {
        let Ty::Param(index) = form else { return false };
        let bounds = &scope.generics[*index as usize].bounds;
        let is_it = |it: &super::traits::TraitRef| {
            it.def.in_std().as_deref() == Some("borrow::ToOwned")
                && it.bindings == [("Owned".to_owned(), key.clone())]
        };
        bounds.iter().any(is_it)
    }

    /// The key fields of the node maps that types hold.
    pub(super) fn key_fields(&self) -> Vec<(AdtId, String)> {
        let types = self.adts.iter().flat_map(|adt| adt.fields()).map(|it| &it.ty);
        let named = |ty| match self.node_map(ty, Loc::default()).ok()?? {
            NodeMap { node: Ty::Adt(id, _), field, .. } => {
                Some((*id, self.adt(*id).variants[0].fields[field].name.clone()))
            }
            _ => None,
        };
        types.filter_map(named).collect()
    }
}
