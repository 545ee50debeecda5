//! The task for a given term: its inquiry, slice by slice.

use super::inquiry::{Answer, Inquiry, Setting};
use super::tuning::TERM_SLICE;
use crate::error::Result;
use crate::proof::Certificate;
use crate::rewriting::Ground;
use crate::search::agenda::{Agenda, Lane, Meter, Task, Work};
use std::sync::Arc;

pub fn launch(setting: Setting, term: &Arc<Ground>, lane: Lane, agenda: &mut Agenda) {
    let inquiry = Inquiry::new(&setting.into(), term.clone());
    agenda.schedule(lane, 0.0, Box::new(Inquiring { inquiry, lane, news: None }));
}

enum News {
    NormalForm(Ground),
    Proof(Result<Certificate>),
    Exhausted,
}

struct Inquiring {
    inquiry: Inquiry,
    lane: Lane,
    news: Option<News>,
}

impl Task<Agenda> for Inquiring {
    fn run(&mut self, meter: &Meter) -> Work {
        let before = self.inquiry.work();
        self.news = match self.inquiry.advance(before + TERM_SLICE, &meter.stop) {
            Answer::NormalForm(dag, node) => Some(News::NormalForm(Ground::extract(dag, node))),
            Answer::Proof(checked) => Some(News::Proof(checked)),
            Answer::Exhausted => Some(News::Exhausted),
            Answer::Open => None,
        };
        self.inquiry.work() - before
    }

    fn conclude(mut self: Box<Self>, agenda: &mut Agenda) {
        match self.news.take() {
            Some(News::NormalForm(term)) => agenda.offer_normal_form(term.into()),
            Some(News::Proof(checked)) => {
                if agenda.offer(checked) {
                    return agenda.finish();
                }
                agenda.schedule(self.lane, 0.0, self);
            }
            Some(News::Exhausted) => {}
            None => agenda.schedule(self.lane, 0.0, self),
        }
    }

    fn activity(&self) -> String {
        "evaluating the term".into()
    }

    fn shrink(&mut self) {
        self.inquiry.stop_evaluating();
    }
}
