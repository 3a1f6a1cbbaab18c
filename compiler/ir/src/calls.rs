//! What follows from who calls whom: which functions can fault, and where their slots lie.

use cranelift_entity::{EntitySet, SecondaryMap};

use crate::{Callee, FuncId, Module, SLACK, Slot, Stmt, walk};

pub struct CallGraph {
    callees: SecondaryMap<FuncId, Vec<FuncId>>,
    /// Each function before those that call it. There is no recursion.
    order: Vec<FuncId>,
    can_fault: EntitySet<FuncId>,
    spends: EntitySet<FuncId>,
}

impl CallGraph {
    pub fn of(module: &Module) -> Self {
        let mut graph = Self {
            callees: SecondaryMap::new(),
            order: Vec::new(),
            can_fault: EntitySet::new(),
            spends: EntitySet::new(),
        };
        let mut callers: SecondaryMap<FuncId, Vec<FuncId>> = SecondaryMap::new();
        for (id, function) in &module.functions {
            let callees = &mut graph.callees[id];
            walk(&function.body, &mut |stmt| {
                if let Stmt::Call { callee: Callee::Function(callee), .. }
                | Stmt::Try { callee, .. } = stmt
                {
                    callees.push(*callee);
                }
            });
            callees.sort();
            callees.dedup();
            callees.iter().for_each(|callee| callers[*callee].push(id));
        }

        let mut waiting: SecondaryMap<FuncId, usize> = SecondaryMap::new();
        module.functions.keys().for_each(|id| waiting[id] = graph.callees[id].len());
        let mut ready: Vec<FuncId> =
            module.functions.keys().filter(|id| waiting[*id] == 0).collect();
        while let Some(id) = ready.pop() {
            graph.summarise(id, module);
            graph.order.push(id);
            for caller in &callers[id] {
                waiting[*caller] -= 1;
                ready.extend((waiting[*caller] == 0).then_some(caller));
            }
        }
        assert_eq!(graph.order.len(), module.functions.len(), "the IR has no recursion");
        graph
    }

    fn summarise(&mut self, id: FuncId, module: &Module) {
        let (mut can_fault, mut spends) = (false, false);
        walk(&module.functions[id].body, &mut |stmt| match stmt {
            Stmt::Check { .. } => can_fault = true,
            Stmt::Spend(_) => (can_fault, spends) = (true, true),
            Stmt::Call { callee: Callee::Function(callee), .. } => {
                can_fault |= self.can_fault(*callee);
                spends |= self.spends(*callee);
            }
            _ => {}
        });
        if can_fault {
            self.can_fault.insert(id);
        }
        if spends {
            self.spends.insert(id);
        }
    }

    pub fn can_fault(&self, function: FuncId) -> bool {
        self.can_fault.contains(function)
    }

    /// Whether it, or anything that it calls, draws on the loop budget.
    pub fn spends(&self, function: FuncId) -> bool {
        self.spends.contains(function)
    }
}

/// The scratch stack. With no recursion, a function's slots can lie at a fixed place, above
/// those of every function that can be running when it is called.
pub struct Frames {
    offsets: SecondaryMap<FuncId, SecondaryMap<Slot, u32>>,
    /// The end of the scratch stack.
    pub end: u32,
}

impl Frames {
    /// Offsets into the state block must fit a signed 32-bit displacement.
    pub const MAX_STATE_SIZE: u32 = 1 << 30;

    /// `None` if the state block would be larger than [`Self::MAX_STATE_SIZE`].
    pub fn of(module: &Module, graph: &CallGraph) -> Option<Self> {
        let mut frames = Self { offsets: SecondaryMap::new(), end: module.scratch_from };
        let mut starts: SecondaryMap<FuncId, u32> = SecondaryMap::with_default(module.scratch_from);
        for id in graph.order.iter().rev() {
            let mut next = starts[*id];
            for (slot, size) in &module.functions[*id].slots {
                frames.offsets[*id][slot] = next;
                next = next.checked_add(size.next_multiple_of(8))?;
            }
            graph.callees[*id]
                .iter()
                .for_each(|callee| starts[*callee] = starts[*callee].max(next));
            frames.end = frames.end.max(next);
        }
        (frames.end <= Self::MAX_STATE_SIZE - SLACK).then_some(frames)
    }

    pub fn offset(&self, function: FuncId, slot: Slot) -> u32 {
        self.offsets[function][slot]
    }

    pub fn state_size(&self) -> u32 {
        self.end + SLACK
    }
}
