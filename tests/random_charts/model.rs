//! What a chart must do, from Grafcet's five rules and the action control of IEC 61131-3.

use std::collections::BTreeMap;

use crate::chart::{Action, Association, Chart, Condition, Flag, Qualifier};
use crate::seeded::{PERIOD_MS, boolean};

#[derive(Clone, Copy, Default)]
struct StepState {
    active: bool,
    elapsed_ms: u32,
}

const ACTIVATED: StepState = StepState { active: true, elapsed_ms: 0 };

/// The edge detector, flip-flop and timer behind one qualifier of one action.
#[derive(Default)]
struct Control {
    was_on: bool,
    stored: bool,
    timed_ms: Option<u32>,
}

impl Control {
    /// A `TON`.
    fn delayed(&mut self, on: bool, ms: u32) -> bool {
        self.timed_ms = on.then(|| self.timed_ms.map_or(0, |so_far| so_far + PERIOD_MS));
        self.timed_ms.is_some_and(|so_far| so_far >= ms)
    }

    /// An `RS`.
    fn store(&mut self, set: bool, reset: bool) -> bool {
        self.stored = (self.stored || set) && !reset;
        self.stored
    }

    /// `allowed` is the condition after `IF`. Edges and timers follow the step alone, so the
    /// condition decides only whether the action is on, or is stored.
    fn output(&mut self, qualifier: Qualifier, on: bool, allowed: bool, reset: bool) -> bool {
        let was_on = std::mem::replace(&mut self.was_on, on);
        let wanted = match qualifier {
            Qualifier::N => on && allowed,
            Qualifier::R => false,
            Qualifier::S => self.store(on && allowed, reset),
            Qualifier::P | Qualifier::P1 => on && !was_on && allowed,
            Qualifier::P0 => was_on && !on && allowed,
            Qualifier::L(ms) => !self.delayed(on, ms) && on && allowed,
            Qualifier::D(ms) => self.delayed(on, ms) && allowed,
            Qualifier::Sd(ms) => {
                let stored = self.store(on && allowed, reset);
                self.delayed(stored, ms)
            }
            Qualifier::Ds(ms) => {
                let delayed = self.delayed(on, ms);
                self.store(delayed && allowed, reset)
            }
            Qualifier::Sl(ms) => {
                let stored = self.store(on && allowed, reset);
                !self.delayed(stored, ms) && stored
            }
        };
        wanted && !reset
    }
}

/// Associations with the same key share a control.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct ControlKey {
    action: usize,
    qualifier: Qualifier,
    /// One with a condition shares nothing, and goes by its step and its place there.
    conditional: Option<(usize, usize)>,
}

pub struct Model<'a> {
    chart: &'a Chart,
    started: bool,
    steps: Vec<StepState>,
    controls: BTreeMap<ControlKey, Control>,
    active_actions: Vec<bool>,
    runs: Vec<usize>,
    order: usize,
}

impl<'a> Model<'a> {
    pub fn new(chart: &'a Chart) -> Self {
        Self {
            chart,
            started: false,
            steps: vec![StepState::default(); chart.steps.len()],
            controls: BTreeMap::new(),
            active_actions: Vec::new(),
            runs: vec![0; chart.actions.len()],
            order: 0,
        }
    }

    pub fn scan(&mut self, inputs: &[bool], raised: &[Flag]) {
        for step in self.steps.iter_mut().filter(|step| step.active) {
            step.elapsed_ms += PERIOD_MS;
        }
        if !self.started || raised.contains(&Flag::Init) || raised.contains(&Flag::Reset) {
            self.enter_initial_situation();
        }
        self.active_actions = vec![false; self.chart.actions.len()];
        if raised.contains(&Flag::Init) {
            return;
        }
        if !raised.contains(&Flag::Pause) {
            self.evolve(inputs);
        }
        self.control_actions(inputs);
        self.run_bodies();
    }

    /// Rule 1.
    fn enter_initial_situation(&mut self) {
        for (step, state) in self.chart.steps.iter().zip(&mut self.steps) {
            // The time of an inactive step stays frozen, also through a reset.
            *state = if step.initial { ACTIVATED } else { StepState { active: false, ..*state } };
        }
        self.controls.clear();
        self.started = true;
    }

    fn holds(&self, condition: &Condition, inputs: &[bool]) -> bool {
        match condition {
            Condition::Always => true,
            Condition::Input(input) => inputs[*input],
            Condition::Active(step) => self.steps[*step].active,
            Condition::Lasted(step, ms) => self.steps[*step].elapsed_ms >= *ms,
            Condition::Not(inner) => !self.holds(inner, inputs),
            Condition::And(both) => both.iter().all(|part| self.holds(part, inputs)),
            Condition::Or(either) => either.iter().any(|part| self.holds(part, inputs)),
        }
    }

    fn evolve(&mut self, inputs: &[bool]) {
        // Rule 2.
        let mut ready: Vec<_> = self.chart.transitions.iter().collect();
        ready.retain(|transition| transition.from.iter().all(|&step| self.steps[step].active));
        ready.retain(|transition| self.holds(&transition.condition, inputs));
        // Rule 4, but for those that lose a step to a lower number.
        ready.sort_by_key(|transition| transition.priority);
        let mut fired = Vec::with_capacity(ready.len());
        let mut taken_by: Vec<Option<u8>> = vec![None; self.steps.len()];
        for transition in ready {
            if let Some(own) = transition.priority {
                let is_lost = |&step: &usize| taken_by[step].is_some_and(|other| other < own);
                if transition.from.iter().any(is_lost) {
                    continue;
                }
                transition.from.iter().for_each(|&step| taken_by[step] = Some(own));
            }
            fired.push(transition);
        }
        // Rule 3. Activation comes last, which gives rule 5.
        for &step in fired.iter().flat_map(|transition| &transition.from) {
            self.steps[step].active = false;
        }
        for &step in fired.iter().flat_map(|transition| &transition.to) {
            self.steps[step] = ACTIVATED;
        }
    }

    fn control_actions(&mut self, inputs: &[bool]) {
        let mut requests: BTreeMap<ControlKey, (bool, bool)> = BTreeMap::new();
        let mut resets = vec![false; self.chart.actions.len()];
        for (number, step) in self.chart.steps.iter().enumerate() {
            let active = self.steps[number].active;
            for (place, association) in step.associations.iter().enumerate() {
                let Association { action, qualifier, ref condition } = *association;
                let allowed = condition.iter().all(|condition| self.holds(condition, inputs));
                let conditional = condition.is_some().then_some((number, place));
                let key = ControlKey { action, qualifier, conditional };
                requests.entry(key).or_insert((false, allowed)).0 |= active;
                resets[action] |= qualifier == Qualifier::R && active && allowed;
            }
        }
        for (key @ ControlKey { action, qualifier, .. }, (on, allowed)) in requests {
            let control = self.controls.entry(key).or_default();
            self.active_actions[action] |= control.output(qualifier, on, allowed, resets[action]);
        }
    }

    fn run_bodies(&mut self) {
        for (number, action) in self.chart.actions.iter().enumerate() {
            if *action == Action::Body && self.active_actions[number] {
                self.runs[number] += 1;
                self.order = (self.order * 7 + number + 1) % 1009;
            }
        }
    }

    /// The variables, with their values as a trace shows them.
    pub fn row(&self) -> Vec<(String, String)> {
        let mut row = vec![("order".to_owned(), self.order.to_string())];
        for (number, step) in self.steps.iter().enumerate() {
            row.push((format!("Step{number}.X"), boolean(step.active)));
            row.push((format!("Step{number}.T"), duration(step.elapsed_ms)));
        }
        row.extend(self.chart.actions.iter().enumerate().map(|(number, action)| match action {
            Action::Variable => (format!("action{number}"), boolean(self.active_actions[number])),
            Action::Body => (format!("runs{number}"), self.runs[number].to_string()),
        }));
        row
    }
}

/// A run lasts less than a second.
fn duration(ms: u32) -> String {
    if ms == 0 { "T#0s".to_owned() } else { format!("T#{ms}ms") }
}
