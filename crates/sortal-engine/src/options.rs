//! Switches for the optimisations. None changes the readings.

macro_rules! optimisations {
    ($($(#[$doc:meta])* $name:ident,)*) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub struct Optimisations {
            $($(#[$doc])* pub $name: bool,)*
        }

        impl Default for Optimisations {
            fn default() -> Self {
                Self { $($name: true,)* }
            }
        }

        impl Optimisations {
            /// Each optimisation's name, with the settings that lack it alone.
            pub fn each_off() -> Vec<(&'static str, Self)> {
                vec![$((stringify!($name), Self { $name: false, ..Self::default() }),)*]
            }
        }
    };
}

optimisations! {
    quick_check,
    /// Use the processor's widest vectors for the quick check, subsumption and generalisation.
    vector_instructions,
    /// Skip a rule where no chain of rules leads from it to what the spelling still needs.
    rule_filter,
    /// Match the more selective daughter first. Otherwise match the left one.
    key_daughters,
    /// Leave the grammar's restrictor, and what the compiler adds to it, out of categories.
    restriction,
    /// Pack edges with equal categories. The other kinds of packing need this one.
    packing,
    subsumption_packing,
    generalisation_packing,
    /// Remember across sentences what rules make of categories.
    memory,
}
