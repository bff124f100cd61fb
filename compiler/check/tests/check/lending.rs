use crate::check;

fn with_helpers(members: &str) {
    check(&format!(
        "class C {{ {members}
           static unit open(ref File[Shut -> Open] f) {{ f.open(); }}
           static unit keep(ref Ticket t, int n) {{ }}
           static unit reset(ref string? s) {{ s = null; }}
           static unit both(ref Ticket? a, ref Ticket? b) {{ }}
         }}"
    ));
}

#[test]
fn a_place_comes_back_in_exactly_the_declared_type() {
    with_helpers("static unit f(File f) { open(f); f.close(); }");
    with_helpers("static unit f(File[Open] f) { open(f); } //~ wrong-state");
    with_helpers("static unit f() { string? s = \"\"; reset(s); s.length(); } //~ maybe-null");
}

#[test]
fn a_lent_place_cannot_be_used_meanwhile() {
    with_helpers(
        "static unit f(Ticket t) { keep(t, { t.use(); 1 }); t.use(); } //~ use-after-move",
    );
    with_helpers(
        "static unit f(Ticket t) { keep(t, { t = new Ticket(); 1 }); t.use(); } //~ unfinished-protocol",
    );
    with_helpers(
        "static unit f() { Ticket? t = null; both(t, t); if (t != null) t.use(); } //~ unfinished-protocol",
    );
    check(
        "class C { usage lin go; end; Ticket t = new Ticket();
             unit go() { look(t); t.use(); }
             unit look(ref Ticket lent) { t.use(); } //~ use-after-move
           }",
    );
}

#[test]
fn a_ref_parameter_is_given_back_on_every_path() {
    check("class C { static unit f(ref Ticket t) { var own = t; own.use(); } } //~ use-after-move");
    check("class C { static unit f(ref Ticket t) { t.use(); t = new Ticket(); } }");
    check("class C { static unit f(ref Ticket t) { spawn t.use(); } } //~ use-after-move");
    check("class C { static boolean f(ref File[Open] f) { f.more() } } //~ wrong-state");
}

#[test]
fn lending_takes_a_variable_of_the_very_type() {
    with_helpers("static unit f() { keep(new Ticket(), 1); } //~ type-mismatch");
    with_helpers("static unit f(Ticket? t) { if (t != null) { keep(t, 1); t.use(); } }");
    with_helpers("static unit f(Ticket? t) { keep(t, 1); } //~ maybe-null");
    with_helpers("static unit f(string s) { reset(s); } //~ type-mismatch");
    with_helpers("static unit f(File[Shut -> Open] f) { f.open(); f.close(); } //~ syntax");
}

#[test]
fn lending_is_a_write() {
    with_helpers("static unit f(string? s) { spawn reset(s); } //~ read-only");
    with_helpers(
        "string? s; unit f() { reset(s); } sync unit g() { await s == null; } //~ bad-await",
    );
}

#[test]
fn a_field_that_is_lent_across_an_await_is_gone_for_other_threads() {
    check(
        "class C { usage lin C; *{f + g}; Ticket t;
             unit C() { t = new Ticket(); t.use(); }
             sync unit f(boolean c) { t = new Ticket(); pause(t, c); t.use(); }
             unit pause(ref Ticket lent, boolean c) { await c; }
             sync Ticket[end] g() { t } //~ use-after-move
           }",
    );
}
