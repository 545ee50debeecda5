//! Tells the observer how a search is going.

use super::event::{Event, Observer};
use super::schedule::Agenda;
use crate::certificate::Verdict;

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
