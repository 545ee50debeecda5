//! The task for an engine that only searches on, slice after slice, and hears nothing from the others.

use super::agenda::{Agenda, Lane, Meter, Need, SLICE, Task, Work};
use crate::error::Result;
use crate::proof::Certificate;

pub trait Search: Send + 'static {
    type Find;

    /// Goes on until it has a find, or its work has reached the limit.
    fn next(&mut self, work_limit: Work) -> Option<Self::Find>;

    fn work(&self) -> Work;

    fn is_exhausted(&self) -> bool {
        false
    }

    /// Memory is short: free about half.
    fn shrink(&mut self) {}

    /// With the work that it took.
    fn slice(&mut self, work: Work) -> (Option<Self::Find>, Work) {
        let before = self.work();
        (self.next(before + work), self.work() - before)
    }
}

#[derive(Clone, Copy)]
pub struct Manner {
    pub activity: &'static str,
    pub slice: Work,
    /// The cost in its lane, for each unit of work that it has had.
    pub weight: f64,
    pub need: fn(&Agenda) -> bool,
    /// Hands in a find, and returns whether the search is over.
    pub report: fn(&mut Agenda, Result<Certificate>) -> bool,
}

impl Manner {
    /// It runs until there is any proof, in turns with the rest of its lane.
    pub const fn new(activity: &'static str) -> Self {
        Self {
            activity,
            slice: SLICE,
            weight: 0.0,
            need: |agenda| agenda.best().is_none(),
            report: Agenda::offer_and_hint,
        }
    }

    /// `make` runs in the first slice. `check` gives the checker's verdict on a find.
    pub fn launch<S: Search>(
        self,
        make: impl FnOnce() -> S + Send + 'static,
        check: impl Fn(S::Find) -> Option<Result<Certificate>> + Send + 'static,
        lane: Lane,
        agenda: &mut Agenda,
    ) {
        let task = Sliced {
            manner: self,
            lane,
            make: Some(Box::new(make)),
            search: None,
            check: Box::new(check),
            found: None,
        };
        agenda.schedule(lane, 0.0, Box::new(task));
    }
}

type Check<F> = Box<dyn Fn(F) -> Option<Result<Certificate>> + Send>;

struct Sliced<S: Search> {
    manner: Manner,
    lane: Lane,
    make: Option<Box<dyn FnOnce() -> S + Send>>,
    search: Option<S>,
    check: Check<S::Find>,
    found: Option<Result<Certificate>>,
}

impl<S: Search> Task<Agenda> for Sliced<S> {
    fn run(&mut self, _: &Meter) -> Work {
        let before = self.search.as_ref().map_or(0, S::work);
        let search = self.search.get_or_insert_with(|| self.make.take().expect("it is made once")());
        self.found = search.next(before + self.manner.slice).and_then(&self.check);
        search.work() - before
    }

    fn conclude(mut self: Box<Self>, agenda: &mut Agenda) {
        let is_over = self.found.take().is_some_and(|checked| (self.manner.report)(agenda, checked));
        if let Some(search) = self.search.as_ref().filter(|search| !is_over && !search.is_exhausted()) {
            agenda.schedule(self.lane, search.work() as f64 * self.manner.weight, self);
        }
    }

    fn need(&self) -> Need<Agenda> {
        Box::new(self.manner.need)
    }

    fn activity(&self) -> String {
        self.manner.activity.into()
    }

    fn shrink(&mut self) {
        self.search.iter_mut().for_each(S::shrink);
    }
}
