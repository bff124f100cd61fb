//! Where retains and releases go, and where they are left out.

use moolc_ir::{Op, Text};

use crate::{method, plain};

const NODE: &str = "class Node {
  Node? link; string label;
  Node? next() { link }
  string name() { label }
  unit rename(string text) { label = text; }
}";

#[test]
fn a_last_use_moves_its_reference() {
    let module =
        plain("", "List<string> all = []; string s = \"\" + n; all.add(s); println(all.size());");
    assert_eq!(count!(module, Op::Retain), 0);
}

#[test]
fn a_parameter_that_is_only_looked_at_is_borrowed() {
    let module =
        method("", "string kept;", "string a, string b", "println(a); kept = b;", r#""", """#);
    let run = module.functions.values().next().unwrap();
    assert_eq!([0, 1, 2].map(|position| run.takes(position)), [false, false, true]);
    assert_eq!(count!(module, Op::Retain), 0);
}

#[test]
fn a_walk_down_a_structure_touches_no_count() {
    let body = "Node? at = first; while (at != null) { println(at.name()); at = at.next(); }";
    let module = method(NODE, "", "Node first", body, "new Node()");
    assert_eq!(count!(module, Op::Retain | Op::Release), 0);
}

#[test]
fn a_field_is_counted_only_if_it_may_be_overwritten_while_in_use() {
    let retains = |body| {
        count!(method(NODE, "", "Node a, Node b", body, "new Node(), new Node()"), Op::Retain)
    };
    assert_eq!(retains(r#"string s = a.name(); println(s); b.rename("x");"#), 0);
    assert_eq!(retains(r#"string s = a.name(); b.rename("x"); println(s);"#), 1);
}

#[test]
fn a_field_is_appended_to_in_place() {
    let module = method("", "string text;", "int n", "text += n; text = text + n;", "n");
    assert_eq!(count!(module, Op::Text(Text::Append)), 2);
    assert_eq!(count!(module, Op::Retain | Op::Text(Text::Concat)), 0);
}

#[test]
fn a_field_is_lent_without_a_copy_unless_the_callee_reads_it() {
    let retains = |extra: &str| {
        let members = format!("List<int> xs; unit push(ref List<int> ys) {{ ys.add(1); {extra} }}");
        count!(method("", &members, "", "push(xs);", ""), Op::Retain)
    };
    assert_eq!(retains(""), 0);
    assert_eq!(retains("println(xs[0]);"), 1);
}

#[test]
fn a_loop_over_a_linear_list_moves_its_elements_out_unless_it_may_stop_early() {
    let moved_out = |body: &str| {
        let class = "class Job { usage lin{run; end + end}; unit run() { } }";
        let statements = format!("List<Job> jobs = [new Job()]; for (Job job : jobs) {{ {body} }}");
        count!(plain(class, &statements), Op::TakeElement(_))
    };
    assert_eq!(moved_out("job.run(); while (n > 0) break;"), 1);
    assert_eq!(moved_out("if (n > 0) break;"), 0);
    assert_eq!(moved_out("while (n > 0) return;"), 0);
}
