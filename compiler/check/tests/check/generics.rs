use crate::check;

#[test]
fn a_parameter_is_linear_unless_it_is_un() {
    check("class C<T> { unit f(T x) { } } //~ unfinished-protocol");
    check("class C<T> { unit f(Map<int, T> m) { } } //~ type-mismatch");
    check("class C<un T> { List<T> f(T x) { [x, x] } }");
    check("class C<un T> { } class D { unit f(C<Ticket?> c) { } } //~ type-mismatch");
    check("class C<un T> { } class D<T> { unit f(C<T> c) { } } //~ type-mismatch");
    check("class C<un T> { } class D { unit f(C<List<Stream>> c) { } } //~ type-mismatch");
}

#[test]
fn nothing_is_known_of_a_parameter() {
    check("class C<un T> { unit f(T x) { println(x); } } //~ type-mismatch");
    check("class C<un T> { boolean f(T x) { x == x } } //~ type-mismatch");
}

#[test]
fn an_argument_may_be_optional_so_a_null_test_of_it_decides_nothing() {
    check("class C<un T> { unit f(T x) { if (x == null) new Ticket(); } } //~ unfinished-protocol");
    check(
        "class C<un T> { unit f(T x) { T? y = x; if (y == null) new Ticket(); } } //~ unfinished-protocol",
    );
    check(
        "class C<T> { T id(T x) { x } }
           class D { unit f(C<int?> c) { println(c.id(1)); } } //~ maybe-null",
    );
}

#[test]
fn results_and_arguments_take_the_argument_state() {
    check(
        "class C<T> { T id(T x) { x } static T same(T x) { x } }
           class D {
             unit f(C<File[Open]> c) { c.id(new File()).close(); } //~ wrong-state
             unit g(C<File[Open]> c, File[Open] f) { c.id(f); } //~ unfinished-protocol
             unit h(File[Open] f) { C.same(f).close(); println(C<int>.same(1) + C.same(2)); }
           }",
    );
}

#[test]
fn specialisation_must_end() {
    check("class Node<un T> { Node<T>? next; Node<int>? other; }");
    check("class Node<un T> { Node<List<T>>? next; } //~ limit");
    check(
        "class A<un T> { B<T>? b; static unit g(T x) { } }
           class B<un T> { unit f(T x) { A.g([x]); } } //~ limit",
    );
}

const SOURCE: &str = "
    interface Source<T> { usage More where More = lin{has; <Ready + end>}, Ready = lin{next; More}; boolean has(); T next(); }";

#[test]
fn a_class_matches_the_signatures_of_its_interfaces() {
    check(&format!(
        "class C implements Source<int> {{ boolean has() {{ true }} }} //~ type-mismatch{SOURCE}"
    ));
    check(&format!(
        "class C implements Source<int> {{ boolean has() {{ true }} int? next() {{ 1 }} }} //~ type-mismatch{SOURCE}"
    ));
    check(
        "interface I { unit f(ref int n); } class C implements I { unit f(int n) { } } //~ type-mismatch",
    );
    check(
        "interface I { unit f(Counter[*{get}] k); } class C implements I { unit f(Counter k) { } } //~ type-mismatch",
    );
    check("interface I { static unit f(); } //~ syntax");
    check("class C implements Counter { } //~ type-mismatch");
}

#[test]
fn a_conversion_keeps_the_protocol() {
    let class =
        "class C implements Source<int> { usage A where A = lin{has; <B + end>}, B = lin{next; A};
                 boolean has() { true } int next() { 1 } static unit f(C c)";
    check(&format!("{class} {{ Source<int> s = c; while (s.has()) s.next(); }} }}{SOURCE}"));
    check(&format!(
        "{class} {{ if (c.has()) {{ Source<int>? s = c; s.next(); while (s.has()) s.next(); }} }} }}{SOURCE}"
    ));
    check(&format!("{class} {{ Source<int>[Ready] s = c; }} }} //~ wrong-state{SOURCE}"));
    check(&format!("{class} {{ Source<string> s = c; }} }} //~ type-mismatch{SOURCE}"));
    check(&format!("{class} {{ Source<int> s = c; s.has(); }} }} //~ untested-result{SOURCE}"));
    check(
        "interface I { unit use(); } class C implements I { usage lin use; end; unit use() { }
             static I f() { new C() } } //~ wrong-state",
    );
}
