//! Families of valid CCS equations that grow with one number.

#[derive(Clone, Copy, Debug)]
pub enum Family {
    /// Distinct actions in parallel.
    Interleave,
    /// Distinct variables in parallel.
    Open,
    /// A cycle of components, each of which can talk to the next.
    Ring,
    /// A long sum under a left merge.
    Wide,
    /// A long prefix chain in parallel with one action.
    Deep,
}

impl Family {
    pub fn sides(self, size: usize) -> [String; 2] {
        let both_ways = |part: &dyn Fn(usize) -> String, joint: &str| {
            let parts: Vec<String> = (0..size).map(part).collect();
            [parts.join(joint), parts.iter().rev().cloned().collect::<Vec<_>>().join(joint)]
        };
        match self {
            Family::Interleave => both_ways(&|i| format!("a{i}"), " || "),
            Family::Open => both_ways(&|i| format!("x{i}"), " || "),
            Family::Ring => both_ways(&|i| format!("c{i}.d{i}.'c{}", (i + 1) % size), " || "),
            Family::Wide => {
                let [sum, _] = both_ways(&|i| format!("a{i}"), " + ");
                let [_, expanded] = both_ways(&|i| format!("a{i}.x"), " + ");
                [format!("({sum}) ||_ x"), expanded]
            }
            Family::Deep => {
                [format!("({}0) || a", "a.".repeat(size)), format!("{}0", "a.".repeat(size + 1))]
            }
        }
    }

    pub fn left(self, size: usize) -> String {
        let [left, _] = self.sides(size);
        left
    }

    pub fn equation(self, size: usize) -> String {
        self.sides(size).join(" = ")
    }
}
