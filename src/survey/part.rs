//! The files of one part of a kept survey: writing them, and telling whether they can be believed.

use super::judge::{Earlier, Judged};
use super::summary::Summary;
use super::terms::AllTerms;
use crate::certificate;
use crate::certificate::Context;
use crate::error::{Error, Result};
use crate::files::checksum::{self, sha256};
use crate::files::{self, PendingFile};
use crate::proof::Start;
use crate::rewriting::innermost::Evaluation;
use crate::rewriting::normaliser::Normaliser;
use crate::rewriting::{Combinators, Ground, Strategy, System};
use crate::syntax::typed_term;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::io::Write;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub const FORMAT: u64 = 1;
/// Each has a subfolder, with a file for each part that has any.
pub const LISTS: [&str; 3] = ["proofs", "results", "unknown"];
/// Steps for one term of a part without checksums. It is more than `--effort 1` gives a term.
const FUEL_TO_CONFIRM: u64 = 200_000_000;

#[derive(Serialize, Deserialize)]
pub struct StoredPart {
    format: u64,
    survey: String,
    part: u64,
    pub effort: f64,
    #[serde(flatten)]
    pub summary: Summary,
    /// The checksums of its lists. Earlier releases wrote none.
    lists: Option<BTreeMap<String, String>>,
    #[serde(skip_serializing)]
    sha256: Option<String>,
}

pub struct SurveyPart<'a> {
    pub folder: &'a Path,
    /// The survey's id.
    pub survey: &'a str,
    pub number: u64,
    /// Of its terms or lines, from 0.
    pub range: Range<u64>,
    pub system: &'a Arc<System>,
    pub strategy: Option<Strategy>,
    /// `None` for the lines of a file.
    pub all_terms: Option<&'a AllTerms>,
}

impl SurveyPart<'_> {
    pub fn file(&self, kind: &str) -> PathBuf {
        let extension = match kind {
            "parts" => "json",
            "proofs" | "results" => "jsonl",
            _ => "txt",
        };
        self.folder.join(kind).join(format!("{}.{extension}", self.number))
    }

    /// The text of a list, which has no file if it is empty.
    pub fn list(&self, kind: &str, summary: &Summary) -> Result<String> {
        let is_empty = match kind {
            "proofs" => summary.proved() == 0,
            "results" => self.all_terms.is_some() || summary.terms == 0 && summary.bad_lines == 0,
            _ => summary.unknown == 0,
        };
        if is_empty { Ok(String::new()) } else { files::read_bulk_text(&self.file(kind)) }
    }

    /// `None` if there is no result. An error says why the one that is there does not count.
    pub fn stored(&self) -> Result<Option<StoredPart>> {
        let path = self.file("parts");
        if !path.exists() {
            return Ok(None);
        }
        let stored: StoredPart = files::parse_versioned(&checksum::read_sealed(&path)?, "part", FORMAT)
            .map_err(|cause| Error::in_file(&path, cause))?;
        if stored.survey != self.survey || stored.part != self.number {
            return Err(Error::in_file(&path, "it is from another survey, or another part"));
        }
        if let (Some(checksums), Some(_)) = (&stored.lists, &stored.sha256) {
            for kind in LISTS {
                if checksums.get(kind) != Some(&sha256(&self.list(kind, &stored.summary)?)) {
                    return Err(Error::in_file(&self.file(kind), "it is damaged: its checksum does not match"));
                }
            }
        } else if let Some(what) = self.contradiction(&stored.summary)? {
            return Err(Error::in_file(&path, format!("it is damaged: its {what} do not bear it out")));
        }
        Ok(Some(stored))
    }

    /// What need not be done again, for the lines of a file.
    pub fn settled(&self) -> Earlier {
        let stored = self.all_terms.is_none().then(|| self.stored().ok().flatten()).flatten();
        let results = stored.and_then(|stored| self.list("results", &stored.summary).ok()).unwrap_or_default();
        let settled = |line: &str| {
            let result: serde_json::Value = serde_json::from_str(line).ok()?;
            let term = result["term"].as_str().filter(|_| result["verdict"] != "unknown")?;
            Some((term.to_string(), line.to_string()))
        };
        results.lines().filter_map(settled).collect()
    }

    /// What speaks against a summary that has no checksum.
    fn contradiction(&self, summary: &Summary) -> Result<Option<&'static str>> {
        let Summary { terms, normalising, non_terminating, unknown, bad_lines, .. } = *summary;
        let [proofs, results, unknown_terms] = LISTS.map(|kind| self.list(kind, summary));
        let (proofs, results, unknown_terms) = (proofs?, results?, unknown_terms?);
        let has_stray_list = |kind| self.file(kind).metadata().is_ok_and(|about| about.len() > 0);
        let adds_up = summary.terminating.is_none()
            && normalising.saturating_add(non_terminating).saturating_add(unknown) == terms
            && (self.all_terms.is_none() || terms == self.range.end - self.range.start && bad_lines == 0);
        let mut listed = Summary::default();
        results.lines().for_each(|line| listed.count_result(line));
        Ok(if !adds_up {
            Some("counts")
        } else if self.proved_terms(&proofs) != Some(non_terminating) || proofs.is_empty() && has_stray_list("proofs") {
            Some("proofs")
        } else if unknown_terms.lines().count() as u64 != unknown
            || !summary.first_unknown.iter().zip(unknown_terms.lines()).all(|(named, listed)| named == listed)
            || unknown == 0 && has_stray_list("unknown")
        {
            Some("unknown terms")
        } else if self.all_terms.is_none()
            && (listed.text(None) != summary.text(None)
                || terms == 0 && listed.bad_lines == 0 && has_stray_list("results"))
        {
            Some("results")
        } else if self.all_terms.is_some() && !self.has_largest_normal_form(summary) {
            Some("terms")
        } else {
            None
        })
    }

    /// How many proofs there are, if all are valid, and by leaves each is for a later term of this part.
    fn proved_terms(&self, proofs: &str) -> Option<u64> {
        let context = Context::exactly(self.system);
        let mut later = self.range.clone();
        for line in proofs.lines() {
            let outcome = certificate::read(line, &context).ok()?;
            outcome.certificate().filter(|proof| proof.conclusion().denies_termination())?;
            let Some(all_terms) = self.all_terms else { continue };
            let Start::Ground(term) = outcome.certificate()?.claim().start(&outcome.system) else { return None };
            later.start = all_terms.number(&term).filter(|number| later.contains(number))? + 1;
        }
        Some(proofs.lines().count() as u64)
    }

    fn has_largest_normal_form(&self, summary: &Summary) -> bool {
        let Some(largest) = &summary.largest_normal_form else { return summary.normalising == 0 };
        let Ok((_, term)) = typed_term::read_question(self.system, &largest.term, &mut Vec::new()) else {
            return false;
        };
        let is_own =
            self.all_terms.and_then(|all| all.number(&term)).is_some_and(|number| self.range.contains(&number));
        let combinators = Combinators::in_any_notation(self.system).ok().map(Arc::new);
        let strategy = self.strategy.unwrap_or(Strategy::Outermost);
        let mut normaliser = Normaliser::new(self.system, combinators.as_ref(), term, strategy);
        // In slices, since only between them does it look at its memory.
        let slices = std::iter::repeat_with(|| normaliser.resume(FUEL_TO_CONFIRM / 1000));
        let ending = slices.take(if is_own { 1000 } else { 0 }).find(|&ending| ending != Evaluation::Paused);
        matches!(ending, Some(Evaluation::Normal(node)) if Ground::extract(normaliser.dag(), node).leaves() == largest.leaves())
    }
}

/// A part whose results are still coming.
pub struct PendingPart {
    summary: Summary,
    lists: [(Option<PendingFile>, sha2::Sha256); 3],
}

impl PendingPart {
    pub fn new(decides: bool) -> Self {
        Self { summary: Summary::empty(decides), lists: Default::default() }
    }

    pub fn add(&mut self, part: &SurveyPart, judged: &Judged) -> Result<()> {
        self.summary.add(&judged.summary);
        let texts = [&judged.proofs, &judged.results, &judged.unknown];
        for (((slot, hasher), text), kind) in self.lists.iter_mut().zip(texts).zip(LISTS) {
            if !text.is_empty() {
                let path = part.file(kind);
                let file = slot.take().map_or_else(|| PendingFile::create(&path), Ok)?;
                slot.insert(file).file().write_all(text.as_bytes()).map_err(|error| Error::in_file(&path, error))?;
                sha2::Digest::update(hasher, text);
            }
        }
        Ok(())
    }

    /// The summary goes after the lists, since it marks the part as done.
    pub fn commit(self, part: &SurveyPart, effort: f64) -> Result<()> {
        let (mut checksums, mut outdated) = (BTreeMap::new(), Vec::new());
        for ((file, hasher), kind) in self.lists.into_iter().zip(LISTS) {
            checksums.insert(kind.into(), checksum::hex(hasher));
            match file {
                Some(file) => file.commit()?,
                None => outdated.push(part.file(kind)),
            }
        }
        let (survey, summary, lists) = (part.survey.into(), self.summary, Some(checksums));
        let stored = StoredPart { format: FORMAT, survey, part: part.number, effort, summary, lists, sha256: None };
        files::write(&part.file("parts"), &checksum::sealed(&files::readable_json(&stored)))?;
        outdated.iter().for_each(|path| _ = std::fs::remove_file(path));
        Ok(())
    }
}
