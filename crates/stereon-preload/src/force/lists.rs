//! What display lists do out of sight of the hooks, as noted while they are compiled.

use std::collections::BTreeMap;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Habits {
    pub clears_color: bool,
    pub clears_depth: bool,
    pub tests_depth: bool,
    /// The depth function or mask.
    pub sets_depth: bool,
}

#[derive(Default)]
pub struct Lists {
    /// Only those that have a habit.
    known: BTreeMap<u32, Habits>,
    /// The list that is being compiled, and whether it runs meanwhile.
    open: Option<(u32, bool)>,
    habits: Habits,
}

impl Lists {
    pub fn open(&mut self, list: u32, runs: bool) {
        (self.open, self.habits) = (Some((list, runs)), Habits::default());
    }

    /// Adds to the list that is being compiled.
    pub fn note(&mut self, habits: Habits) {
        self.habits.clears_color |= habits.clears_color;
        self.habits.clears_depth |= habits.clears_depth;
        self.habits.tests_depth |= habits.tests_depth;
        self.habits.sets_depth |= habits.sets_depth;
    }

    /// Gives the list's habits if it has run.
    pub fn close(&mut self) -> Option<Habits> {
        let (list, has_run) = self.open.take()?;
        if self.habits == Habits::default() {
            self.known.remove(&list);
        } else {
            self.known.insert(list, self.habits);
        }
        has_run.then_some(self.habits)
    }

    pub fn habits(&self, list: u32) -> Habits {
        self.known.get(&list).copied().unwrap_or_default()
    }
}
