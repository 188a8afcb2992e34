//! Runs the `console` blocks of the README and the manual. Each page has a folder of its own, a
//! line that starts with `$ ` is a command, and `...` in its output stands for any lines.

use crate::support::{Scratch, files, in_project, read};

fn matches(expected: &[&str], actual: &[&str]) -> bool {
    match expected {
        [] => actual.is_empty(),
        ["...", rest @ ..] => (0..=actual.len()).any(|skipped| matches(rest, &actual[skipped..])),
        [line, rest @ ..] => actual.first() == Some(line) && matches(rest, &actual[1..]),
    }
}

#[test]
fn the_commands_in_the_documentation_print_what_it_says() {
    let mut commands = 0;
    for page in files("docs", "md").into_iter().chain([in_project("README.md")]) {
        let text = read(&page);
        let scratch = Scratch::new();
        let mut code = 0;
        let blocks =
            text.split("```console").skip(1).map(|rest| rest.split_once("\n```").unwrap().0);
        for example in blocks.flat_map(|block| block.split("\n$ ").skip(1)) {
            let lines: Vec<&str> = example.lines().collect();
            let answer = scratch.shell(&format!("exec 2>&1; (exit {code}); {}", lines[0]));
            let actual: Vec<&str> = answer.stdout.lines().collect();
            assert!(
                matches(&lines[1..], &actual),
                "{}: `{}` printed\n{}",
                page.display(),
                lines[0],
                answer.stdout
            );
            (code, commands) = (answer.code, commands + 1);
        }
    }
    assert!(commands > 15, "only {commands} commands were found");
}
