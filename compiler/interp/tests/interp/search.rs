//! The search finds what some schedule does, and no more.

use moolc_interp::explore::{self, Limit, Options, Progress, Verdict};

use crate::{machine, program};

fn search(classes: &str, main: &str) -> (Verdict, Progress) {
    let options = Options { max_states: 3_000, ..Options::default() };
    explore::search(&machine(&program(classes, main)), options, &mut |_| true)
}

/// Every output, the same with and without reduction.
#[track_caller]
fn outputs(classes: &str, main: &str) -> Vec<String> {
    let analysis = program(classes, main);
    let all =
        |reduce| explore::behaviours(&machine(&analysis), Options { reduce, ..Options::default() });
    assert_eq!(all(true), all(false));
    let describe = |run: explore::Behaviour| run.output + run.error.as_deref().unwrap_or_default();
    all(true).unwrap().into_iter().map(describe).collect()
}

const PAIR: &str = "class Pair { int x; int y; int done;
  unit setX(int n) { x = n } int getX() { x } unit setY(int n) { y = n } int getY() { y }
  sync unit add() { x++ } sync unit leave() { done++ } sync unit join(int n) { await done == n; } }";

#[test]
fn racy_fields_are_sequentially_consistent() {
    let main =
        "var p = new Pair(); spawn { p.setX(1); print(p.getY()); } p.setY(2); print(p.getX());";
    assert_eq!(outputs(PAIR, main), ["01", "02", "10", "12", "20", "21"]);
}

#[test]
fn a_conflict_behind_another_is_learned() {
    let main = "var p = new Pair(); spawn { p.setY(1); p.setX(1); } if (p.getY() == 1) assert(p.getX() == 1);";
    assert!(matches!(search(PAIR, main).0, Verdict::Failure(_)));
}

#[test]
fn an_unlocked_read_sees_the_middle_of_a_sync_call() {
    let class = "class C { int n; sync unit twice() { n++; n++; } int get() { n } }";
    assert_eq!(
        outputs(class, "var c = new C(); spawn c.twice(); print(c.get());"),
        ["0", "1", "2"]
    );
}

#[test]
fn an_object_that_is_published_later_is_watched_from_then_on() {
    let class = format!(
        "{PAIR} class Post {{ Pair? p; sync unit put(Pair q) {{ p = q }}
      sync Pair get() {{ await p != null; p }} }}"
    );
    let main = "var post = new Post(); spawn print(post.get().getX());
      var p = new Pair(); post.put(p); p.setX(1); p.setX(2);";
    assert_eq!(outputs(&class, main), ["0", "1", "2"]);
}

#[test]
fn exit_hides_no_failure_of_another_thread() {
    assert!(matches!(search("", "spawn fail(\"late\"); exit(0);").0, Verdict::Failure(_)));
}

#[test]
fn an_endless_thread_hides_no_failure_of_another() {
    for endless in ["while (true) { }", "int n = 0; while (true) n++;"] {
        let (verdict, _) = search("", &format!("spawn fail(\"late\"); {endless}"));
        assert!(matches!(verdict, Verdict::Failure(_)));
    }
}

#[test]
fn busy_waiting_has_finitely_many_states() {
    let (verdict, progress) =
        search(PAIR, "var p = new Pair(); spawn p.setX(1); while (p.getX() == 0) sleep(1);");
    assert!(matches!(verdict, Verdict::Complete) && progress.some_run_ends);
}

#[test]
fn endless_counting_is_cut_by_the_bound() {
    let main = "var p = new Pair(); spawn while (true) p.add(); while (true) p.leave();";
    assert!(matches!(search(PAIR, main).0, Verdict::Cut(Limit::States)));
}

#[test]
fn waiters_that_were_woken_in_vain_still_deadlock() {
    let main = "var p = new Pair(); spawn p.join(2); spawn p.join(3); spawn p.leave();";
    assert_eq!(outputs(PAIR, main), ["deadlock"]);
}

#[test]
fn a_slow_await_condition_is_no_deadlock_and_hides_none() {
    let class = "class C { int n; sync unit add() { n++ } sync unit reach(int goal) { await slow(n) == goal; }
      static int slow(int n) { for (int i = 0; i < 6000; i++) { } n } }";
    let main = |goal| format!("var c = new C(); spawn {{ c.add(); c.add(); }} c.reach({goal});");
    assert!(matches!(search(class, &main(2)).0, Verdict::Complete));
    assert!(matches!(search(class, &main(3)).0, Verdict::Failure(_)));
}

#[test]
fn equal_workers_are_searched_once() {
    let main = "var p = new Pair(); for (int i = 0; i < 12; i++) spawn { p.add(); p.leave(); } p.join(12);";
    let (verdict, progress) = search(PAIR, main);
    assert!(matches!(verdict, Verdict::Complete));
    assert!(progress.states < 500, "3^12 states are told apart only by who did what: {progress:?}");
}

#[test]
fn files_are_part_of_the_state() {
    let main = r#"spawn { var w = new FileWriter("f"); if (w.open()) { w.write("x"); if (!w.close()) w.error(); } else w.error(); }
      var r = new FileReader("./f");
      if (r.open()) { while (r.hasLine()) print(r.line()); if (!r.close()) r.error(); } else print(r.error());"#;
    assert_eq!(
        outputs("import std.io;", main),
        ["", "cannot open ./f: No such file or directory", "x"]
    );
}

#[test]
fn a_receiver_sent_to_itself_is_a_message_never_received() {
    let classes = "import std.thread;
      class Mail { usage lin Mail; lin open; end; Receiver<Mail> rx;
        unit Mail(Receiver<Mail> rx) { this.rx = rx; }
        unit open() { while (rx.hasNext()) rx.next().open(); } }";
    let main = "var c = new Channel<Mail>(1); var tx = c.sender(); tx.send(new Mail(c.receiver())); tx.close();";
    assert_eq!(outputs(classes, main), ["message never received"]);
}
