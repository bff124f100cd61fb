//! What the typestate checker decides for lowering. The interpreter never reads it.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::{ClassId, ExprId, FieldId, MethodId, Variable};

#[derive(Clone, Debug, Default)]
pub struct Facts {
    /// Each `Read`, or capture by a `Spawn`, that moves its variable in every state that reaches
    /// it. Any other is compiled as a copy, which may leave a stale counted reference behind: so
    /// a linear object or list does not always have a count of one.
    pub moves: FxHashSet<(MethodId, ExprId, Variable)>,
    /// The fields that some shared state writes; any other is frozen.
    pub sharing: FxHashMap<FieldId, Sharing>,
    /// The classes whose objects can be reached through something that a `spawn` captures.
    pub crosses_threads: FxHashSet<ClassId>,
    /// For each `Spawn` that can run in an instance method.
    pub spawns: FxHashMap<(MethodId, ExprId), SpawnMode>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Sharing {
    #[default]
    Frozen,
    /// Every access from a shared state holds the object's lock.
    Guarded,
    /// Each access must be atomic and sequentially consistent, if the class crosses threads.
    Racy,
}

/// How a spawned expression reaches the fields that it names.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum SpawnMode {
    /// It captures `this`, if it names a field or uses `this`.
    #[default]
    This,
    /// It captures the fields, as it does locals. It writes none, and does not use `this`.
    Fields,
    /// `Fields` while the object is linear and `This` once it is shared. The two differ, and no
    /// caller need know which applies, so the object must track its state at run time.
    ByState,
}

impl Facts {
    pub fn sharing(&self, field: FieldId) -> Sharing {
        self.sharing.get(&field).copied().unwrap_or_default()
    }

    pub fn spawn_mode(&self, method: MethodId, spawn: ExprId) -> SpawnMode {
        self.spawns.get(&(method, spawn)).copied().unwrap_or_default()
    }
}
