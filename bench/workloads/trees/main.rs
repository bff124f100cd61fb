struct Tree {
    left: Option<Box<Tree>>,
    right: Option<Box<Tree>>,
}

impl Tree {
    fn grow(depth: i64) -> Box<Tree> {
        let child = || (depth > 0).then(|| Tree::grow(depth - 1));
        Box::new(Tree { left: child(), right: child() })
    }

    fn count(&self) -> i64 {
        match (&self.left, &self.right) {
            (Some(left), Some(right)) => 1 + left.count() + right.count(),
            _ => 1,
        }
    }
}

fn main() {
    let deepest: i64 = std::env::args().nth(1).unwrap().parse().unwrap();
    let kept = Tree::grow(deepest);
    for depth in (4..=deepest).step_by(4) {
        let nodes: i64 = (0..1 << (deepest - depth + 4)).map(|_| Tree::grow(depth).count()).sum();
        println!("{depth} {nodes}");
    }
    println!("{}", kept.count());
}
