//! A chart, and its source text. Steps, inputs and actions go by their numbers.

use std::collections::HashSet;
use std::fmt::{self, Display, Formatter};

pub const INPUTS: usize = 4;

pub struct Chart {
    pub steps: Vec<Step>,
    pub transitions: Vec<Transition>,
    pub actions: Vec<Action>,
    /// The ones that it declares.
    pub flags: Vec<Flag>,
}

impl Chart {
    /// Whether some step has several transitions out of it that have no priority.
    pub fn has_unranked_selection(&self) -> bool {
        let unranked = self.transitions.iter().filter(|transition| transition.priority.is_none());
        let mut left = HashSet::new();
        unranked.flat_map(|transition| &transition.from).any(|step| !left.insert(step))
    }
}

#[derive(Default)]
pub struct Step {
    pub initial: bool,
    pub associations: Vec<Association>,
}

pub struct Transition {
    pub from: Vec<usize>,
    pub to: Vec<usize>,
    pub priority: Option<u8>,
    pub condition: Condition,
}

pub enum Condition {
    Always,
    Input(usize),
    Active(usize),
    /// The step's time has reached so many milliseconds.
    Lasted(usize, u32),
    Not(Box<Condition>),
    And(Box<[Condition; 2]>),
    Or(Box<[Condition; 2]>),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Action {
    Variable,
    /// It counts its runs, and leaves a mark in `order`.
    Body,
}

pub struct Association {
    pub action: usize,
    pub qualifier: Qualifier,
    pub condition: Option<Condition>,
}

/// The durations are in milliseconds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Qualifier {
    N,
    S,
    R,
    P,
    P1,
    P0,
    L(u32),
    D(u32),
    Sd(u32),
    Ds(u32),
    Sl(u32),
}

#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Flag {
    Init,
    Reset,
    Pause,
}

impl Display for Flag {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        write!(f, "SFC{self:?}")
    }
}

impl Display for Condition {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Self::Always => write!(f, "TRUE"),
            Self::Input(input) => write!(f, "in{input}"),
            Self::Active(step) => write!(f, "Step{step}.X"),
            Self::Lasted(step, ms) => write!(f, "Step{step}.T >= T#{ms}ms"),
            Self::Not(inner) => write!(f, "NOT ({inner})"),
            Self::And(both) => write!(f, "{} AND {}", both[0], both[1]),
            Self::Or(either) => write!(f, "({} OR {})", either[0], either[1]),
        }
    }
}

impl Display for Qualifier {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Self::N => write!(f, "N"),
            Self::S => write!(f, "S"),
            Self::R => write!(f, "R"),
            Self::P => write!(f, "P"),
            Self::P1 => write!(f, "P1"),
            Self::P0 => write!(f, "P0"),
            Self::L(ms) => write!(f, "L, T#{ms}ms"),
            Self::D(ms) => write!(f, "D, T#{ms}ms"),
            Self::Sd(ms) => write!(f, "SD, T#{ms}ms"),
            Self::Ds(ms) => write!(f, "DS, T#{ms}ms"),
            Self::Sl(ms) => write!(f, "SL, T#{ms}ms"),
        }
    }
}

impl Display for Association {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        write!(f, "action{}({})", self.action, self.qualifier)?;
        self.condition.iter().try_for_each(|condition| write!(f, " IF {condition}"))
    }
}

impl Display for Transition {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        if let Some(priority) = self.priority {
            write!(f, " (PRIORITY := {priority})")?;
        }
        for (word, steps) in [("FROM", &self.from), ("TO", &self.to)] {
            let names: Vec<String> = steps.iter().map(|step| format!("Step{step}")).collect();
            match &names[..] {
                [] => {}
                [name] => write!(f, " {word} {name}")?,
                _ => write!(f, " {word} ({})", names.join(", "))?,
            }
        }
        write!(f, " := {};", self.condition)
    }
}

impl Display for Chart {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        write!(f, "VAR_INPUT")?;
        (0..INPUTS).try_for_each(|input| write!(f, " in{input} : BOOL;"))?;
        self.flags.iter().try_for_each(|flag| write!(f, " {flag} : BOOL;"))?;
        write!(f, " END_VAR\nVAR_OUTPUT order : DINT;")?;
        for (number, action) in self.actions.iter().enumerate() {
            match action {
                Action::Variable => write!(f, " action{number} : BOOL;")?,
                Action::Body => write!(f, " runs{number} : INT;")?,
            }
        }
        writeln!(f, " END_VAR")?;
        for (number, step) in self.steps.iter().enumerate() {
            write!(f, "{}STEP Step{number}:", if step.initial { "INITIAL_" } else { "" })?;
            step.associations.iter().try_for_each(|association| write!(f, " {association};"))?;
            writeln!(f, " END_STEP")?;
        }
        for transition in &self.transitions {
            writeln!(f, "TRANSITION{transition} END_TRANSITION")?;
        }
        for number in (0..self.actions.len()).filter(|&n| self.actions[n] == Action::Body) {
            writeln!(f, "ACTION action{number}:\n  runs{number} := runs{number} + 1;")?;
            writeln!(f, "  order := (order * 7 + {number} + 1) MOD 1009;\nEND_ACTION")?;
        }
        Ok(())
    }
}
