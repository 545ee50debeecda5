//! Why a proof by processors is a proof. Each step is shown as in the text, after the reasons that are new with it.

mod reasons;

use super::document::{Block, Document, formula};
use crate::certificate::processors::{nodes, sections};
use crate::certificate::{ceta, outside};
use crate::proof::termination::Proof;
use crate::rewriting::System;
use crate::wording::counted;
use rustc_hash::FxHashMap;

pub fn explain(document: &mut Document, system: &System, proof: &Proof) {
    document.heading("The plan");
    document.say(match proof.steps.len() {
        0 => "No rule is strict, so no reduction has a step that counts.".into(),
        1 => "One argument settles the question.".into(),
        count => format!(
            "The proof has {}. Each replaces a problem by others, such that an infinite reduction of the one would give \
             one of the others. In the end no problem is left, so there is no infinite reduction. Whatever the proof adds \
             to the rules gets the next free number.",
            counted(count, "numbered step")
        ),
    });
    let (nodes, mut given_at) = (nodes(system, proof), FxHashMap::default());
    for section in sections(system, &nodes) {
        document.heading(format!("Step {}: {}", section.number, section.title));
        let (reasons, before) = (reasons::of(&section), document.blocks.len());
        for &reason in &reasons {
            if *given_at.entry(reason).or_insert(section.number) == section.number {
                let parts = reason.split('`').zip([false, true].into_iter().cycle());
                document.say(String::from_iter(
                    parts.map(|(part, is_formula)| if is_formula { formula(part) } else { part.into() }),
                ));
            }
        }
        if let Some(earlier) = reasons.first().map(|own| given_at[own]).filter(|&at| at < section.number) {
            document.blocks.insert(before, Block::Paragraph(format!("Step {earlier} says why this is enough.")));
        }
        document.blocks.push(Block::Items(section.printer, section.items));
    }
}

pub fn name_checkers(document: &mut Document, system: &System, proof: &Proof) {
    document.heading("Who has checked this");
    document.say("The checker of neverhalt has tested every condition of every step.");
    document.add(match ceta::obstacle(system, proof) {
        None => {
            "CeTA, a checker that is itself proved correct, can check the proof too, once it is exported to CPF.".into()
        }
        Some(_) if outside::suits_coq(system, proof) => {
            "Coq can check the proof too, once it is exported to a Coq file.".into()
        }
        Some(cause) => format!("The proof rests on that alone. No outside checker takes it, because {cause}."),
    });
}
