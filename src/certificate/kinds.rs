//! The one list of stored forms. It does not compile while a kind of `Claim` is missing from it.

use super::automaton::AutomatonForm;
use super::bound::Bound;
use super::combinator_termination::TerminationForm;
use super::counting::CountingForm;
use super::derived::DerivedForm;
use super::envelope::Envelope;
use super::flow::FlowForm;
use super::form::{Entry, Form};
use super::looping::LoopForm;
use super::processors::ProcessorsForm;
use super::transport::TransportForm;
use crate::error::{Parsed, Result};
use crate::proof::Claim;
use crate::rewriting::System;
use serde_json::Value;

macro_rules! forms {
    ($($kind:ident => $field:ident: $form:ty,)*) => {
        /// What a file holds of each kind of proof. A certificate has exactly one.
        #[derive(Default)]
        pub struct Forms {
            $(pub $field: $form,)*
        }

        pub const NAMES: &[&str] = &[$(<$form>::NAME),*];
        pub const FIELDS: &[&[&str]] = &[$(<$form>::FIELDS),*];

        impl Forms {
            /// Each reads the whole text, so that an error has its place in it.
            pub fn from_json(text: &str) -> serde_json::Result<Self> {
                Ok(Self { $($field: serde_json::from_str(text)?,)* })
            }

            /// The fields of each kind, as far as they were understood.
            pub fn to_json(&self) -> Vec<Value> {
                vec![$(serde_json::to_value(&self.$field).expect("stored types have string keys")),*]
            }

            /// `None` if the field is no kind's.
            pub fn read(&mut self, entry: Entry, envelope: &mut Envelope) -> Option<Parsed<()>> {
                None$(.or_else(|| <$form>::FIELDS.contains(&entry.name).then(|| self.$field.read(entry, envelope))))*
            }

            pub fn read_row(&mut self, entry: Entry) -> Option<Parsed<()>> {
                None$(.or_else(|| self.$field.read_row(entry)))*
            }

            pub fn resolve(&self, system: &System, envelope: &Envelope) -> Vec<Result<Claim, String>> {
                let claims = [$(self.$field.resolve(system, envelope).map(|claim| claim.map(Claim::$kind))),*];
                claims.into_iter().flatten().collect()
            }
        }

        pub fn json(system: &System, claim: &Claim) -> Value {
            let fields = match claim {
                $(Claim::$kind(claim) => serde_json::to_value(<$form>::new(system, claim)),)*
            };
            fields.expect("stored types have string keys")
        }

        pub fn text(system: &System, claim: &Claim, bound: Option<&Bound>) -> Vec<String> {
            match claim {
                $(Claim::$kind(claim) => <$form>::write(system, claim, bound),)*
            }
        }

        pub fn check_term(system: &System, claim: &Claim, term: &str) -> Result<()> {
            match claim {
                $(Claim::$kind(claim) => <$form>::check_term(system, claim, term),)*
            }
        }
    };
}

forms! {
    Automaton => automaton: AutomatonForm,
    Loop => looping: LoopForm,
    Flow => flow: FlowForm,
    Counting => counting: CountingForm,
    Transport => transport: TransportForm,
    Termination => termination: TerminationForm,
    Derived => derived: DerivedForm,
    Processors => processors: ProcessorsForm,
}
