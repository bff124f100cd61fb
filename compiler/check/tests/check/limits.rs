//! Large inputs are checked, and those past a limit get `[limit]`. Time is for the benchmarks.

use moolc_syntax::limits::STACK_BYTES;

fn codes(text: String) -> Vec<&'static str> {
    let check = move || crate::analyse(&text).diagnostics.iter().map(|it| it.code.name()).collect();
    std::thread::Builder::new().stack_size(STACK_BYTES).spawn(check).unwrap().join().unwrap()
}

fn each(count: usize, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect()
}

#[test]
fn loops_nested_deep_do_not_multiply() {
    let open = each(60, |at| format!("Counter? k{at} = null; while (c) {{ "));
    let stores = each(60, |at| format!("k{at} = new Counter(); "));
    assert!(
        codes(format!("class C {{ unit f(boolean c) {{ {open}{stores}{} }} }}", "}".repeat(60)))
            .is_empty()
    );
}

fn set_in_any_order(ty: &str, setter: &str, finisher: &str) -> Vec<&'static str> {
    let steps = each(60, |at| format!("set{at}; S + "));
    let members = each(60, |at| {
        format!("{ty} f{at}; unit set{at}() {{ {} }}", setter.replace('#', &at.to_string()))
    });
    let finish = each(60, |at| finisher.replace('#', &at.to_string()));
    codes(format!(
        "class C {{ usage S where S = lin{{{steps}done; end}}; {members} unit done() {{ {finish} }} }}"
    ))
}

#[test]
fn many_fields_may_be_set_in_any_order() {
    assert!(set_in_any_order("Counter", "f# = new Counter();", "").is_empty());
    assert!(set_in_any_order("Stream", "f# = new Stream();", "").is_empty());
    assert!(
        set_in_any_order(
            "Ticket?",
            "if (f# == null) f# = new Ticket();",
            "if (f# != null) f#.use();"
        )
        .is_empty()
    );
    assert!(
        set_in_any_order("List<Ticket>", "f#.add(new Ticket());", "for (var t : f#) t.use();")
            .is_empty()
    );
}

#[test]
fn combinations_that_never_join_meet_a_limit() {
    let states = each(40, |at| format!("S{at} = lin{{set{at}; S{0} + skip; S{0}}}, ", at + 1));
    let members =
        each(40, |at| format!("Ticket f{at}; unit set{at}() {{ f{at} = new Ticket(); }}"));
    let text = format!(
        "class C {{ usage S0 where {states} S40 = lin stop; end; {members} unit skip() {{ }} unit stop() {{ exit(0); }} }}"
    );
    assert_eq!(codes(text), ["limit"]);
}

#[test]
fn self_calls_in_too_many_contexts_meet_a_limit() {
    let members = each(40, |at| {
        format!("int? f{at}; unit m{at}() {{ f{at} = 1; m{0}(); f{at} = null; m{0}(); }}", at + 1)
    });
    assert_eq!(
        codes(format!("class C {{ usage lin m0; end; {members} unit m40() {{ }} }}")),
        ["limit"]
    );
}

#[test]
fn specialisation_that_doubles_meets_a_limit() {
    let classes = each(40, |at| {
        format!("class C{at}<un T> {{ C{0}<List<T>>? a; C{0}<Map<int, T>>? b; }}", at + 1)
    });
    assert_eq!(
        codes(format!("{classes} class C40<un T> {{ }} class D {{ C0<int>? c; }}")),
        ["limit"]
    );
}

#[test]
fn a_large_class_specialised_often_meets_a_limit() {
    let uses = each(1000, |at| format!("class D{at} {{ Big<D{at}>? big; }}"));
    let body = each(1000, |at| format!("n += {at};"));
    assert_eq!(
        codes(format!("class Big<un T> {{ int n; unit f() {{ {body} }} }} {uses}")),
        ["limit"]
    );
}

#[test]
fn a_type_that_doubles_meets_a_limit() {
    let nested = format!("{}1{}", "Twice.of(".repeat(40), ")".repeat(40));
    let text = format!(
        "class Pair<un A, un B> {{ }} class Twice<un T> {{ static Pair<T, T> of(T x) {{ new Pair<T, T>() }} }}
         class C {{ unit f() {{ {nested}; }} }}"
    );
    assert_eq!(codes(text), ["limit"]);
}
