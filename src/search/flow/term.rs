//! The task for a given term: its inquiry, slice by slice.

use super::inquiry::{Answer, Inquiry, Setting};
use super::tuning::TERM_SLICE;
use crate::rewriting::Ground;
use crate::search::agenda::{Agenda, Lane, Meter, Task, Work};
use std::sync::Arc;

pub fn launch(setting: Setting, term: &Arc<Ground>, lane: Lane, agenda: &mut Agenda) {
    let inquiry = Inquiry::new(&setting.into(), term.clone());
    agenda.schedule(lane, 0.0, Box::new(Inquiring { inquiry, lane, news: Answer::Open, normal_form: None }));
}

struct Inquiring {
    inquiry: Inquiry,
    lane: Lane,
    news: Answer,
    normal_form: Option<Arc<Ground>>,
}

impl Task<Agenda> for Inquiring {
    fn run(&mut self, meter: &Meter) -> Work {
        let before = self.inquiry.work();
        self.news = self.inquiry.advance(before + TERM_SLICE, &meter.stop);
        if let Answer::NormalForm(node) = self.news {
            self.normal_form = Some(Ground::extract(self.inquiry.dag(), node).into());
        }
        self.inquiry.work() - before
    }

    fn conclude(mut self: Box<Self>, agenda: &mut Agenda) {
        match std::mem::take(&mut self.news) {
            Answer::NormalForm(_) | Answer::Exhausted => {
                return self.normal_form.into_iter().for_each(|term| agenda.offer_normal_form(term));
            }
            Answer::Proof(checked) => agenda.is_finished |= agenda.offer(checked),
            Answer::Open => {}
        }
        agenda.schedule(self.lane, 0.0, self);
    }

    fn activity(&self) -> String {
        "evaluating the term".into()
    }

    fn shrink(&mut self) {
        self.inquiry.stop_evaluating();
    }
}
