//! What varies between programs: the features they use, and the rule they may break.

macro_rules! listed {
    ($(#[$doc:meta])* $name:ident { $($(#[$case_doc:meta])* $case:ident,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum $name { $($(#[$case_doc])* $case,)* }

        impl $name {
            pub const ALL: &[$name] = &[$($name::$case,)*];
        }
    };
}

listed! {
    Feature {
        Basics,
        Objects,
        Variants,
        Enums,
        Droppable,
        JoinedStates,
        Branches,
        Loops,
        IndexLoops,
        Jumps,
        /// Statements, and so jumps and writes, inside half-evaluated expressions.
        BlockValues,
        Helpers,
        Recursion,
        Lending,
        Optionals,
        Lists,
        LinearLists,
        Maps,
        Strings,
        Doubles,
        Generics,
        Interfaces,
        Views,
        Callbacks,
/// A value in use while the field that it came from changes.
Hazards,
/// Loops that make no calls.
Kernels,
        Spawn,
        Workers,
        Await,
        Channels,
        /// Run-time errors and `exit`.
        Failures,
    }
}

listed! {
    /// A mistake that a programmer could make. The result may or may not be valid.
    Slip {
        SkipCoercion,
        SkipFinish,
        ForgetMove,
        WrongMethod,
        IgnoreVariant,
        SwapArms,
        WrongState,
        ReadUnset,
        SkipNullTest,
        NarrowRacyField,
        Overwrite,
        DiscardResult,
        JumpOverOperand,
        LeakThis,
        CompareLinear,
        CopyElement,
        ForgetSelfCall,
        ForgetLoan,
        KeepLoan,
        LeaveFieldLinear,
        StoreLinearInRacy,
        SkipLock,
        ForgetAwait,
        SpawnWithAllFields,
        SpawnSelfCall,
        WriteCaptured,
HoldPastRelease,
AwaitWithoutLock,
WakeWithoutLock,
    }
}
