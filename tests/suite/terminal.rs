//! What stays on the screen of a real terminal.

use crate::support::Scratch;

/// The screen after each line has been typed, and the text beside it has appeared.
fn screen(typed: &[(&str, &str)]) -> String {
    let mut script = "tmux() { command tmux -S socket \"$@\"; }; tmux -f /dev/null new-session -d -x 150 -y 200 'env HOME=. sh'".to_owned();
    for (line, awaited) in typed {
        script += &format!(
            "\ntmux send-keys '{line}' Enter; for try in $(seq 1200); do tmux capture-pane -p | grep -q '{awaited}' && break; sleep 0.1; done"
        );
    }
    Scratch::new().shell(&(script + "\nsleep 0.5; tmux capture-pane -p; tmux kill-server")).stdout
}

#[test]
#[ignore = "needs tmux"]
fn the_spinner_leaves_nothing_behind() {
    let sessions: [&[(&str, &str)]; 2] = [
        &[("eqbase independent restriction", "^minimal equivalent")],
        &[
            ("eqbase repl -r restriction", "^eqbase>"),
            ("independent", "^minimal equivalent"),
            ("normalize a || b", "cross-check"),
        ],
    ];
    for screen in sessions.map(screen) {
        let is_spinner = |c: char| ('\u{2800}'..='\u{28ff}').contains(&c);
        assert!(screen.contains("minimal equivalent") && !screen.contains(is_spinner), "{screen}");
    }
}

#[test]
#[ignore = "needs tmux"]
fn every_pasted_line_runs() {
    // With `-p` the terminal says where the paste starts and ends.
    for flag in ["", "-p"] {
        let script = format!(
            "tmux() {{ command tmux -S socket \"$@\"; }}
            until_seen() {{ for try in $(seq 600); do tmux capture-pane -p | grep -q \"$1\" && break; sleep 0.1; done; }}
            tmux -f /dev/null new-session -d -x 150 -y 200 'env HOME=. eqbase repl'; until_seen '^eqbase>'
            printf 'a + a\\nb + b\\nc.c + c.c' | tmux load-buffer -; tmux paste-buffer {flag}; tmux send-keys Enter
            until_seen 'states: 3'; tmux capture-pane -p; tmux kill-server"
        );
        let screen = Scratch::new().shell(&script).stdout;
        assert_eq!(screen.matches("cross-check: agree").count(), 3, "{screen}");
    }
}

#[test]
#[ignore = "needs tmux"]
fn long_evidence_waits_for_full() {
    let brief = screen(&[("eqbase complete full-ccs", "^the cases of")]);
    assert!(
        brief.contains("lines, which --full shows") && !brief.contains("is removed"),
        "{brief}"
    );
    assert!(screen(&[("eqbase complete full-ccs --full", "^the cases of")]).contains("is removed"));
}
