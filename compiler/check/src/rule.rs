//! The typestate rules, one for each way in which a well-typed program can be rejected.

use moolc_syntax::Code;

macro_rules! rules {
    ($($(#[$doc:meta])* $rule:ident => $code:ident,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum Rule { $($(#[$doc])* $rule,)* }

        impl Rule {
            pub const ALL: &[Rule] = &[$(Rule::$rule,)*];

            pub fn code(self) -> Code {
                match self { $(Rule::$rule => Code::$code,)* }
            }
        }
    };
}

rules! {
    /// A call needs its method in the receiver's state.
    Unavailable => UnavailableMethod,
    /// A call that leads to a variant must be tested.
    Untested => UntestedResult,
    /// A value must be a subtype of the state declared for where it goes.
    WrongState => WrongState,
    /// A `ref` parameter must be given back in its declared state.
    GivenBack => WrongState,
    /// A variable that may be unset cannot be read.
    Unset => Uninitialized,
    /// A variable that may have been moved cannot be read.
    Moved => UseAfterMove,
    /// An optional cannot be used until it is tested.
    Null => MaybeNull,
    /// An unfinished value cannot be overwritten.
    Overwritten => UnfinishedProtocol,
    /// An unfinished value cannot be discarded.
    Discarded => UnfinishedProtocol,
    /// A variable cannot leave its scope unfinished.
    OutOfScope => UnfinishedProtocol,
    /// A jump cannot leave an unfinished operand behind, or the rest of a linear list.
    Jumped => UnfinishedProtocol,
    /// Every field is finished on entering `end` or a droppable state.
    FieldAtEnd => UnfinishedProtocol,
    /// States must join where paths meet.
    Join => InconsistentState,
    /// No field is linear on entering a shared state.
    FieldInShared => LinearInShared,
    /// No guarded field is linear when the lock is released.
    FieldAtRelease => LinearInShared,
    /// A racy field never takes a linear value.
    RacyStore => LinearInShared,
    /// `this` is a value only in a shared state.
    ThisValue => LinearThis,
    /// A spawn from a linear state makes no self-call.
    SpawnedSelfCall => LinearThis,
    /// A field that a spawn copied is written neither by that thread nor later in the call.
    CopiedField => ReadOnly,
    /// Only shared objects are compared.
    LinearCompared => TypeMismatch,
    /// `await` needs the lock.
    AwaitUnlocked => BadAwait,
    /// An `await` condition has no effects, and reads no field that is written without the lock.
    AwaitCondition => BadAwait,
}
