//! Tells the observer how a search is going.

use super::event::{Event, Observer};
use super::schedule::Agenda;
use crate::certificate::{Outcome, Verdict};
use crate::proof::Certificate;
use crate::rewriting::{Ground, System};
use std::sync::{Arc, OnceLock};

pub const GAVE_UP: &str = "the search found no proof; --timeout or --effort lets it go on for longer";

/// `least_states` gives the lower bound so far.
pub fn watcher<'a>(
    least_states: impl Fn() -> Option<usize> + 'a,
    observer: Observer<'a>,
) -> impl FnMut(&Agenda, &str) + 'a {
    let (mut has_noted_memory, mut has_noted_verdict) = (false, false);
    move |agenda, activity| {
        if agenda.shortages > 0 && !std::mem::replace(&mut has_noted_memory, true) {
            observer(Event::Note("memory is near its limit, so the least promising work is dropped".into()));
        }
        if let Some(best) =
            agenda.best().filter(|_| !agenda.is_finished() && !std::mem::replace(&mut has_noted_verdict, true))
        {
            let (verdict, summary) = (Verdict::of(best), best.claim().summary());
            observer(Event::Note(format!(
                "{verdict}, by {summary}; looking for a better proof, until Ctrl-C at the latest"
            )));
        }
        let bound = least_states().map_or(String::new(), |states| format!("at least {states} states; "));
        let best = agenda.best().map_or(String::new(), |best| format!("found {}; ", best.claim().summary()));
        observer(Event::Status(format!("{bound}{best}{activity}")));
    }
}

/// Before `watch` can announce a better proof, the observer gets the `answer` for it. So it does for a normal form.
pub fn with_answers<'a>(
    mut watch: impl FnMut(&Agenda, &str) + 'a,
    answer: impl Fn(Option<Certificate>) -> Outcome + 'a,
    normal_form: Option<&'a OnceLock<Ground>>,
    observer: Observer<'a>,
) -> impl FnMut(&Agenda, &str) + 'a {
    let mut told = (None, false);
    move |agenda, activity| {
        let known = (agenda.best().map(Certificate::rank), normal_form.and_then(OnceLock::get).is_some());
        if known != told {
            told = known;
            observer(Event::Answer(answer(agenda.best().cloned()).into()));
        }
        watch(agenda, activity);
    }
}

/// For a search under full rewriting, whose answers count only where they carry over to the relation of `system`.
pub fn carried_over<'a>(system: &'a Arc<System>, observer: Observer<'a>) -> impl Fn(Event) + Sync + 'a {
    move |event| match event {
        Event::Answer(full) => full.under(system).into_iter().for_each(|answer| observer(Event::Answer(answer.into()))),
        other => observer(other),
    }
}
