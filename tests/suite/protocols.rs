//! Recursive systems that grow with one number. Each meets its specification under branching bisimilarity.

use itertools::Itertools;

/// A row of one-place buffers is one buffer with that many places.
pub fn buffers(places: usize) -> String {
    let port = |at| match at {
        0 => "put".to_owned(),
        at if at == places => "get".to_owned(),
        at => format!("link{at}"),
    };
    let cells = (0..places).map(|at| format!("Cell{at} = {}.'{}.Cell{at}", port(at), port(at + 1)));
    let counters = (0..=places).map(|held| {
        let up = (held < places).then(|| format!("put.Held{}", held + 1));
        let down = held.checked_sub(1).map(|fewer| format!("'get.Held{fewer}"));
        format!("Held{held} = {}", up.into_iter().chain(down).format(" + "))
    });
    let row = (0..places).map(|at| format!("Cell{at}")).join(" || ");
    format!(
        "let rec {} in ({row}) \\ {{{}}} = Held0",
        cells.chain(counters).format(", "),
        (1..places).map(port).format(", ")
    )
}

/// The definitions of Milner's scheduler, and the scheduler with the ends of its tasks hidden.
pub fn scheduler_system(tasks: usize) -> [String; 2] {
    let each = |stem: &str, joint| (0..tasks).map(|at| format!("{stem}{at}")).join(joint);
    let cyclers = (0..tasks).map(|at| {
        let pass = format!("'go{}", (at + 1) % tasks);
        format!("Idle{at} = go{at}.Busy{at}, Busy{at} = start{at}.(end{at}.{pass}.Idle{at} + {pass}.end{at}.Idle{at})")
    });
    let ring = each("Idle", " || ").replacen("Idle", "Busy", 1);
    [
        format!("let rec {}, Turns = {}.Turns in", cyclers.format(", "), each("start", ".")),
        format!("hide({{{}}}, ({ring}) \\ {{{}}})", each("end", ", "), each("go", ", ")),
    ]
}

/// The scheduler starts its tasks in turn.
pub fn scheduler(tasks: usize) -> String {
    format!("{} = Turns", scheduler_system(tasks).join(" "))
}

/// A rule file in which `Protocol` is the alternating bit protocol, and `Buffer` is what it should be.
pub fn alternating_bit(data: usize) -> String {
    let any = |summand: &dyn Fn(usize) -> String| (0..data).map(summand).join(" + ");
    let frames = (0..data)
        .cartesian_product(0..2)
        .map(|(datum, bit)| format!("{datum}_{bit}"))
        .collect_vec();
    let bits = ["0", "1"].map(String::from);
    let channel = |name: &str, messages: &[String]| {
        let carried = messages.iter().map(|it| {
            format!("r_{name}{it}.(lose.s_{name}out{it} + lose.s_{name}outE).Channel_{name}")
        });
        format!("Channel_{name} = {}", carried.format(" + "))
    };
    let mut definitions = vec![channel("K", &frames), channel("L", &bits)];
    for (bit, other) in [(0, 1), (1, 0)] {
        definitions.push(format!("Sender{bit} = {}", any(&|d| format!("get{d}.Sending{d}_{bit}"))));
        definitions.extend((0..data).map(|d| {
            format!("Sending{d}_{bit} = s_K{d}_{bit}.(r_Lout{bit}.Sender{other} + (r_Lout{other} + r_LoutE).Sending{d}_{bit})")
        }));
        let new = any(&|d| format!("r_Kout{d}_{bit}.put{d}.s_L{bit}.Receiver{other}"));
        let old = any(&|d| format!("r_Kout{d}_{other}"));
        definitions
            .push(format!("Receiver{bit} = {new} + ({old} + r_KoutE).s_L{other}.Receiver{bit}"));
    }
    definitions.push(format!("Buffer = {}", any(&|d| format!("get{d}.put{d}.Buffer"))));
    let ports = [("K", &frames[..]), ("L", &bits)].into_iter().flat_map(|(name, messages)| {
        messages
            .iter()
            .flat_map(move |it| [format!("{name}{it}"), format!("{name}out{it}")])
            .chain([format!("{name}outE")])
    });
    let ports = ports.collect_vec();
    let each = |pattern: &str| ports.iter().map(|port| pattern.replace('*', port)).join(", ");
    format!(
        "include \"regular-acp\"\ncommunication {{ {} }}\nlet rec {}\nlet Protocol = hide({{lose, {}}}, block({{{}}}, Sender0 || Channel_K || Channel_L || Receiver0))\n",
        each("s_* | r_* -> c_*"),
        definitions.join(",\n  "),
        each("c_*"),
        each("s_*, r_*"),
    )
}
