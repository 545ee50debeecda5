//! Tells the observer how a search is going.

use super::agenda::{Agenda, Found};
use super::event::{Event, Observer};
use crate::certificate::{Outcome, Verdict};
use crate::proof::Certificate;

/// `least_states` gives the lower bound so far. Before a find is announced, the observer gets the `answer` for it.
pub fn watcher<'a>(
    least_states: impl Fn() -> Option<usize> + 'a,
    answer: impl Fn(&Found) -> Option<Outcome> + 'a,
    observer: Observer<'a>,
) -> impl FnMut(&Agenda, &str) + 'a {
    let (mut has_noted_memory, mut has_noted_verdict, mut told) = (false, false, (None, false));
    move |agenda, activity| {
        let known = (agenda.best().map(Certificate::rank), agenda.found.normal_form.is_some());
        if std::mem::replace(&mut told, known) != known {
            answer(&agenda.found).into_iter().for_each(|answer| observer(Event::Answer(answer.into())));
        }
        if agenda.shortages > 0 && !std::mem::replace(&mut has_noted_memory, true) {
            observer(Event::Note("memory is near its limit, so the least promising work is dropped".into()));
        }
        if let Some(best) =
            agenda.best().filter(|_| !agenda.is_finished && !std::mem::replace(&mut has_noted_verdict, true))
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
