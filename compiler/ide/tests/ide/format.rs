//! The style, by example.

use moolc_ide::format;
use moolc_syntax::{Code, FileId};

use crate::{blocks, programs};

fn formatted(text: &str) -> String {
    moolc_ide::invariants::check_formatter(text);
    format(FileId(0), text).unwrap()
}

#[test]
fn declarations() {
    let shown = formatted(
        "import  std.io ;;import a . b;\n\n\nimport c;enum E{A,B,;}enum F{\nA,B}
        interface I<un T,U>{usage*{a,b}T a();const int N=1;U b(ref I<T,U>[ new->end ] ? ? x)};
        class C implements I<int,List<int>>,J{


          int a,b=2;static sync void m( ){ }


          unit long(string firstParameter, string secondParameter, string thirdParameter, string fourth) { a }
        }class D{}",
    );
    insta::assert_snapshot!(shown);
}

#[test]
fn usages() {
    let shown = formatted(
        "class A { usage lin init;μX.un{add.X,get.X} }
        class B { usage S;where S=lin ring;T+lin brick;end,T=lin answer;«OK:S+NO:end» F f; }
        class C { usage lin C; Open where
          Open = lin{hasLine; <lin{line; Open + close; <end + Failed>} + lin{close; <end + Failed>}> + close; <end + Failed> + end};
          Deep = lin{hasLine; <lin{readOneLine; Open + skipOneLine; Open + close; <end + Failed>} + lin{rewind; Open + close; <end + Failed>}>};
          Steps = lin connect; lin greet; lin authenticate; lin chooseMailbox; lin fetchHeaders; lin fetchBodies; lin{logOut; end};
          Bare = lin connectToTheServer; Open + lin connectThroughProxy; Open + lin giveUpAndReport; Failed + end;
          Shared = *{placeBid + awaitBidders + getInitialPrice + getMaxBid + getBidder + getHistory + describe};
        }",
    );
    insta::assert_snapshot!(shown);
}

#[test]
fn statements() {
    let shown = formatted(
        r#"class C { unit m() {
          int a=1,b;;if(a<b)a++;else--b;
          if (a) x(); else if (b) y(); else z();
          if (a) { x(); }
          else
          { y(); };
          if (a) x(); else { y(); z(); }
          while(busy());for(;;){break}for(int i=0,j=1;i<j;i++,j--)f(i);for(var x:xs)if(x){f(x);}
          spawn{a;b;c;d}
          x=switch(e){case A,B->1;default->{2};}y=- -1+ +b-~c>>>2≤1 .e5;
          if (amount > maximumBidSoFar && bidder != owner) println("a new highest bid of " + amount);
          if (first.isReady()) println("the first is ready, and goes ahead"); else println("the first is not ready");
          string s = if (temperature < freezingPoint) "cold, so wear a coat" else if (raining) "wet" else "fine";
          println("a long line of text, " + that + " has many parts, " + and + " does not fit on one line, " + at + " all");
          return builder.withName("a fairly long name").withAddress("a fairly long address").withAge(42).build();
          println(switch (e) {
            case A -> [1,2,]; });
        } int one() { if (a) { 1 } else { 2 } } }"#,
    );
    insta::assert_snapshot!(shown);
}

#[test]
fn comments() {
    let shown = formatted(
        "// first\n\n\n/// doc\nclass C { // opening
          usage S where // after where
          // before S
          S = lin{a; S // after a
          // before b
          + b; end};

              /*
               * tall
               */
          int f;    // trailing
          unit m(int a /* inside */, /* leading */ int b) {

            f(a, // why a
              b);
            if (a) x(); // then
            else y(); // otherwise
            /* same line */ g();

            // last

          }
          unit empty() { /* nothing */ }
        } // closing\n// the end",
    );
    insta::assert_snapshot!(shown);
}

#[test]
fn a_semicolon_that_separates_stays() {
    let text = "class C {\n  unit m() {\n    if (a) x = { 1 };\n    -1\n  }\n}\n";
    assert_eq!(formatted(text), text);
}

#[test]
fn comments_in_odd_places_change_nothing() {
    for (members, kept) in [
        ("usage a /* d */ . end", "a /* d */; end"),
        ("usage S where S = end /// d\n , int f;", "/// d"),
        ("/// d\n ; int f;", "/// d\n  int f"),
        ("int f = 1 . /* d */ abs();", "1 . /* d */ abs()"),
    ] {
        let text = formatted(&format!("class C {{ {members} }}"));
        assert!(text.contains(kept), "{text}");
    }
}

#[test]
fn an_empty_file_stays_empty() {
    assert_eq!(formatted(" \n;\n"), "");
}

#[test]
fn a_syntax_error_is_refused() {
    assert_eq!(format(FileId(0), "class C { int }").unwrap_err()[0].code, Code::Syntax);
}

#[test]
fn the_examples_and_the_standard_library_are_formatted() {
    let all = [programs("examples"), programs("compiler/std")].concat();
    assert!(all.len() > 10);
    for (path, text) in all {
        assert!(formatted(&text) == text, "run `moolc fmt` on {}", path.display());
    }
}

#[test]
fn the_example_in_the_docs_is_formatted() {
    let [example] = blocks(include_str!("../../../../docs/tools.md"))[..] else { panic!() };
    assert_eq!(formatted(example), example);
}

#[test]
fn every_case_keeps_its_tree_and_comments() {
    programs("tests/cases")
        .iter()
        .for_each(|(_, text)| moolc_ide::invariants::check_formatter(text));
}
