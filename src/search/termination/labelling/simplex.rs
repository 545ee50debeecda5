//! Finds weights that make as many linear forms positive as can be, and none negative.
//!
//! A sum of solutions is a solution, so one of them is positive wherever any is. The dual simplex method looks for the lightest
//! weights such that each form and each weight is at least 1. Where that is impossible, it names some that are 0 in every
//! solution. These become equations, and it goes on. For `a - b`, `b - a` and `a + b - c`, the first two become equations, and
//! all weights are 1.
//!
//! It runs on floating-point numbers. The result is rounded within the equations, which are solved exactly, and then tested.

use crate::error::Result;
use crate::proof::Budget;

/// The factor of each unknown that occurs, in their order.
pub type Form = Vec<(u32, i32)>;

/// The table is square, and then takes 128 MB.
const MAX_UNKNOWNS: usize = 4000;
/// What is smaller is a rounding error.
const TINY: f64 = 1e-7;
/// In a unit of work: operations on neighbouring numbers, and on scattered ones.
const DENSE: usize = 200;
const SPARSE: usize = 50;
/// It takes up the worst of so many forms that are too small. To look at all would take longer than it saves.
const CANDIDATES: usize = 24;
/// Larger weights are of no use to a reader, and their sums stay far from overflow.
const MAX_WEIGHT: i128 = 1 << 40;

/// A weight for each unknown. `None` if no form can be positive, or the numbers get out of hand.
pub fn solve(forms: &[Form], unknowns: usize, budget: &Budget) -> Result<Option<Vec<i64>>> {
    if unknowns > MAX_UNKNOWNS {
        return Ok(None);
    }
    budget.spend(unknowns * unknowns / DENSE)?;
    let own: Vec<Form> = (0..unknowns as u32).map(|unknown| vec![(unknown, 1)]).collect();
    let mut table = Table::new(own.iter().chain(forms).collect(), unknowns);
    while let Some(form) = table.too_small(budget)? {
        table.raise(form, budget)?;
    }
    if table.is_zero[unknowns..].iter().all(|&is_zero| is_zero) {
        return Ok(None);
    }
    let Some(mut weights) = table.rounded(budget)? else { return Ok(None) };
    lighten(forms, &mut weights);
    let common = weights.iter().fold(0, |common, &weight| gcd(weight.into(), common)) as i64;
    Ok(Some(weights.into_iter().map(|weight| weight / common).collect()))
}

pub fn value(form: &Form, weights: &[i64]) -> i128 {
    form.iter().map(|&(unknown, factor)| i128::from(factor) * i128::from(weights[unknown as usize])).sum()
}

fn rough_value(form: &Form, weights: &[f64]) -> f64 {
    form.iter().map(|&(unknown, factor)| f64::from(factor) * weights[unknown as usize]).sum()
}

/// The weights, in terms of some forms that are now exactly 1. Each of those has a column.
struct Table<'a> {
    /// The unknowns themselves come first.
    forms: Vec<&'a Form>,
    /// By unknown and column: how the weight changes as that form grows.
    rates: Vec<Vec<f64>>,
    /// The form of each column, and how the sum of all weights grows with it.
    columns: Vec<usize>,
    costs: Vec<f64>,
    weights: Vec<f64>,
    /// A point that solves the equations and is otherwise arbitrary. A form that is 0 here follows from them.
    probe: Vec<f64>,
    is_zero: Vec<bool>,
    equations: Vec<&'a Form>,
    /// The form that was looked at last.
    cursor: usize,
}

impl<'a> Table<'a> {
    fn new(forms: Vec<&'a Form>, unknowns: usize) -> Self {
        let mut random = fastrand::Rng::with_seed(0);
        let probe: Vec<f64> = (0..unknowns).map(|_| random.f64()).collect();
        let mut rates = vec![vec![0.0; unknowns]; unknowns];
        (0..unknowns).for_each(|unknown| rates[unknown][unknown] = 1.0);
        Self {
            is_zero: vec![false; forms.len()],
            forms,
            rates,
            columns: (0..unknowns).collect(),
            // With equal costs it could go round in circles.
            costs: probe.iter().map(|noise| 1.0 + noise / 16.0).collect(),
            weights: vec![1.0; unknowns],
            probe,
            equations: Vec::new(),
            cursor: 0,
        }
    }

    fn too_small(&mut self, budget: &Budget) -> Result<Option<usize>> {
        let (mut worst, mut candidates, mut work) = (None::<(f64, usize)>, 0, 0);
        for _ in 0..self.forms.len() {
            self.cursor = if self.cursor + 1 == self.forms.len() { 0 } else { self.cursor + 1 };
            work += 1;
            if self.is_zero[self.cursor] {
                continue;
            }
            let form = self.forms[self.cursor];
            let lack = 1.0 - rough_value(form, &self.weights);
            work += form.len();
            if lack < 1e-4 {
                continue;
            }
            if (lack - 1.0).abs() < 1e-4 && rough_value(form, &self.probe).abs() < TINY {
                self.is_zero[self.cursor] = true;
                continue;
            }
            let distance = lack * lack / form.iter().map(|&(_, factor)| f64::from(factor).powi(2)).sum::<f64>();
            worst = worst.filter(|worst| worst.0 >= distance).or(Some((distance, self.cursor)));
            candidates += 1;
            if candidates == CANDIDATES {
                break;
            }
        }
        budget.spend(1 + work / SPARSE)?;
        Ok(worst.map(|(_, form)| form))
    }

    /// Makes the form 1 in the cheapest way. If no column raises it, it is 0, and so are all that lower it.
    fn raise(&mut self, form: usize, budget: &Budget) -> Result<()> {
        let mut slopes = vec![0.0; self.columns.len()];
        for &(unknown, factor) in self.forms[form] {
            add_multiple(&mut slopes, f64::from(factor), &self.rates[unknown as usize]);
        }
        budget.spend((4 + self.forms[form].len()) * slopes.len() / DENSE)?;
        slopes.iter_mut().filter(|slope| slope.abs() < TINY).for_each(|slope| *slope = 0.0);
        // The margin prefers a steep column to one that is only a little cheaper, which keeps errors small.
        let price = |column: usize| (self.costs[column].max(0.0) + TINY) / slopes[column];
        let rising = (0..slopes.len()).filter(|&column| slopes[column] > 0.0);
        if let Some(column) = rising.min_by(|&one, &other| price(one).total_cmp(&price(other))) {
            return self.exchange(column, form, slopes, budget);
        }
        self.is_zero[form] = true;
        (0..slopes.len()).rev().filter(|&column| slopes[column] < 0.0).try_for_each(|column| self.fix(column, budget))
    }

    fn exchange(&mut self, column: usize, form: usize, mut slopes: Vec<f64>, budget: &Budget) -> Result<()> {
        let slope = std::mem::take(&mut slopes[column]);
        let (lack, mut work) = (1.0 - rough_value(self.forms[form], &self.weights), self.rates.len() * DENSE / 16);
        let others: Vec<usize> = (0..slopes.len()).filter(|&other| slopes[other] != 0.0).collect();
        let mut rewrite = |rates: &mut [f64]| {
            let rate = if rates[column].abs() < TINY * TINY { 0.0 } else { rates[column] / slope };
            rates[column] = rate;
            if rate != 0.0 && others.len() * DENSE < slopes.len() * SPARSE {
                others.iter().for_each(|&other| rates[other] -= rate * slopes[other]);
                work += others.len() * DENSE / SPARSE;
            } else if rate != 0.0 {
                add_multiple(rates, -rate, &slopes);
                work += slopes.len();
            }
            rate
        };
        rewrite(&mut self.costs);
        self.rates.iter_mut().zip(&mut self.weights).for_each(|(rates, weight)| *weight += lack * rewrite(rates));
        self.columns[column] = form;
        budget.spend(work / DENSE)
    }

    /// The column's form is 0 from now on.
    fn fix(&mut self, column: usize, budget: &Budget) -> Result<()> {
        let form = self.columns.swap_remove(column);
        self.costs.swap_remove(column);
        self.is_zero[form] = true;
        self.equations.push(self.forms[form]);
        let at_probe = rough_value(self.forms[form], &self.probe);
        for ((rates, weight), probe) in self.rates.iter_mut().zip(&mut self.weights).zip(&mut self.probe) {
            let rate = rates.swap_remove(column);
            *weight -= rate;
            *probe -= rate * at_probe;
        }
        budget.spend(self.rates.len() / 16)
    }

    /// All that is no equation has room to spare, so rounding does no harm once the weights are scaled far enough.
    fn rounded(&self, budget: &Budget) -> Result<Option<Vec<i64>>> {
        let Some(solved) = eliminate(&self.equations, self.weights.len(), budget)? else { return Ok(None) };
        let size: usize = self.forms.iter().map(|form| form.len()).sum();
        for scale in (1..=6).chain((3..24).map(|power| 1 << power)) {
            budget.spend(size / SPARSE)?;
            let rough = self.weights.iter().map(|weight| (weight * f64::from(scale)).round() as i128);
            let fits = |weights: &Vec<i64>| {
                let mut forms = self.forms.iter().zip(&self.is_zero);
                forms.all(|(form, &is_zero)| value(form, weights) >= i128::from(!is_zero))
            };
            if let Some(weights) = substitute(&solved, rough.collect()).filter(fits) {
                return Ok(Some(weights));
            }
        }
        Ok(None)
    }
}

fn add_multiple(sum: &mut [f64], factor: f64, other: &[f64]) {
    sum.iter_mut().zip(other).for_each(|(sum, other)| *sum += factor * other);
}

/// An equation that gives its first unknown. No later one has that unknown.
type Solved = Vec<(usize, i128)>;

/// Gaussian elimination in whole numbers.
fn eliminate(equations: &[&Form], unknowns: usize, budget: &Budget) -> Result<Option<Vec<Solved>>> {
    let (mut solved, mut equations) = (Vec::<Solved>::new(), equations.to_vec());
    equations.sort_by_key(|equation| equation.len());
    for equation in equations {
        let mut factors = vec![0i128; unknowns];
        equation.iter().for_each(|&(unknown, factor)| factors[unknown as usize] = factor.into());
        let mut work = 4 * unknowns;
        for earlier in &solved {
            let (unknown, pivot) = earlier[0];
            if factors[unknown] == 0 {
                continue;
            }
            let common = gcd(factors[unknown], pivot) * pivot.signum();
            let (times, scale) = (factors[unknown] / common, pivot / common);
            if scale != 1 {
                factors.iter_mut().for_each(|factor| *factor *= scale);
            }
            earlier.iter().for_each(|&(unknown, factor)| factors[unknown] -= times * factor);
            if scale != 1 {
                divide_out(&mut factors);
                work += 8 * unknowns;
            }
            work += earlier.len();
            let is_large = |factor: &i128| factor.abs() > MAX_WEIGHT;
            if earlier.iter().any(|own| is_large(&factors[own.0])) || scale != 1 && factors.iter().any(is_large) {
                return Ok(None);
            }
        }
        budget.spend(work / SPARSE)?;
        divide_out(&mut factors);
        let mut row: Solved = factors.into_iter().enumerate().filter(|&(_, factor)| factor != 0).collect();
        row.sort_by_key(|(_, factor)| factor.abs());
        solved.extend((!row.is_empty()).then_some(row));
    }
    Ok(Some(solved))
}

/// Replaces the weights that the equations give. Where one would be a fraction, all are scaled.
fn substitute(solved: &[Solved], mut weights: Vec<i128>) -> Option<Vec<i64>> {
    let is_small = |weight: &i128| weight.unsigned_abs() <= MAX_WEIGHT.unsigned_abs();
    weights.iter().all(is_small).then_some(())?;
    for row in solved.iter().rev() {
        let (unknown, pivot) = row[0];
        let rest: i128 = row[1..].iter().map(|&(other, factor)| factor * weights[other]).sum();
        let common = gcd(rest, pivot) * pivot.signum();
        if pivot != common {
            weights.iter_mut().for_each(|weight| *weight *= pivot / common);
            weights.iter().all(is_small).then_some(())?;
        }
        weights[unknown] = Some(-rest / common).filter(is_small)?;
    }
    divide_out(&mut weights);
    Some(weights.into_iter().map(|weight| weight as i64).collect())
}

fn gcd(one: i128, other: i128) -> i128 {
    if other == 0 { one.abs() } else { gcd(other, one % other) }
}

fn divide_out(numbers: &mut [i128]) {
    let nonzero = numbers.iter().filter(|&&number| number != 0);
    let common = nonzero.fold(0, |common, &number| if common == 1 { 1 } else { gcd(number, common) });
    if common > 1 {
        numbers.iter_mut().for_each(|number| *number /= common);
    }
}

/// Lowers one weight after another, as far as no form loses its sign. That leaves a reader fewer numbers to look at.
fn lighten(forms: &[Form], weights: &mut [i64]) {
    const PASSES: usize = 3;
    let mut uses = vec![Vec::new(); weights.len()];
    for (place, form) in forms.iter().enumerate() {
        form.iter().for_each(|&(unknown, factor)| uses[unknown as usize].push((place, i128::from(factor))));
    }
    let mut spare: Vec<i128> = forms.iter().map(|form| (value(form, weights) - 1).max(0)).collect();
    for unknown in (0..PASSES).flat_map(|_| 0..uses.len()) {
        let limits = uses[unknown].iter().filter(|used| used.1 > 0).map(|&(place, factor)| spare[place] / factor);
        let fall = limits.fold(i128::from(weights[unknown]), i128::min);
        weights[unknown] -= fall as i64;
        uses[unknown].iter().for_each(|&(place, factor)| spare[place] -= fall * factor);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn solved(forms: &[Form], unknowns: usize) -> Option<Vec<i64>> {
        solve(forms, unknowns, &Budget::default()).unwrap()
    }

    #[test]
    fn equations_are_met_exactly_by_small_numbers() {
        let forms = [vec![(0, 7), (1, -5)], vec![(0, -7), (1, 5)], vec![(0, 1), (2, -3)]];
        assert_eq!(solved(&forms, 3), Some(vec![5, 7, 0]));
        assert_eq!(solved(&forms[..2], 2), None);
        assert_eq!(solved(&[Form::new()], 0), None);
    }

    #[test]
    fn a_form_is_positive_if_any_small_weights_make_it_so() {
        let (mut random, mut successes) = (fastrand::Rng::with_seed(1), 0);
        for _ in 0..2000 {
            let count = random.usize(1..=5);
            let mut form = || (0..3).map(|unknown| (unknown, random.i32(-2..=2))).filter(|own| own.1 != 0).collect();
            let forms: Vec<Form> = (0..count).map(|_| form()).collect();
            let found = solved(&forms, 3).inspect(|_| successes += 1).unwrap_or(vec![0; 3]);
            let is_solution = |weights: &[i64]| forms.iter().all(|form| value(form, weights) >= 0);
            assert!(is_solution(&found) && found.iter().all(|&weight| weight >= 0), "{forms:?}");
            for weights in (0..125).map(|code| [code % 5, code / 5 % 5, code / 25]).filter(|own| is_solution(own)) {
                assert!(forms.iter().all(|form| value(form, &weights) == 0 || value(form, &found) > 0), "{forms:?}");
            }
        }
        assert!(successes > 500);
    }

    #[test]
    fn thousands_of_forms_take_little_work() {
        let mut random = fastrand::Rng::with_seed(2);
        let hidden: Vec<i64> = (0..300).map(|_| random.i64(0..10)).collect();
        let mut form = || {
            let form: Form = (0..6).map(|part| (50 * part + random.u32(..50), 1 - 2 * (part as i32 % 2))).collect();
            let sign = if value(&form, &hidden) < 0 { -1 } else { 1 };
            form.into_iter().map(|(unknown, factor)| (unknown, sign * factor)).collect()
        };
        let forms: Vec<Form> = (0..4000).map(|_| form()).collect();
        let found = solve(&forms, hidden.len(), &Budget::of(4_000_000)).unwrap().unwrap();
        assert!(forms.iter().all(|form| value(form, &found) >= value(form, &hidden).signum()));
    }
}
