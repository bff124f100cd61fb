//! What a program's comments say must happen to it. tests/README.md lists the annotations.

use super::Finished;

#[derive(Default)]
pub struct Expectation {
    /// The codes that the first error may have, and its line if the comment follows code.
    error: Option<(String, Option<usize>)>,
    warnings: Vec<String>,
    out: Vec<String>,
    exit: i32,
    stderr: Vec<String>,
    max_mb: Option<u64>,
}

/// A line of `--message-format short`.
struct Reported<'a> {
    line: usize,
    level: &'a str,
    code: &'a str,
}

impl Expectation {
    /// Adds the annotations of one file.
    pub fn read(&mut self, text: &str) {
        for (number, line) in (1..).zip(text.lines()) {
            // A comment may hold `// ` again, and a string before it may too.
            line.match_indices("// ").any(|(at, _)| {
                let follows_code = !line[..at].trim().is_empty();
                self.note(&line[at + 3..], follows_code.then_some(number)).is_some()
            });
        }
    }

    fn note(&mut self, comment: &str, line: Option<usize>) -> Option<()> {
        let (key, value) = comment.split_once(':')?;
        let value = value.strip_prefix(' ').unwrap_or(value).trim_end().to_owned();
        match key {
            "error" => _ = self.error.get_or_insert((value, line)),
            "warning" => self.warnings.push(value),
            "out" => self.out.push(value),
            "exit" => self.exit = value.parse().expect("`exit:` takes a number"),
            "stderr" => self.stderr.push(value),
            "max-mb" => self.max_mb = Some(value.parse().expect("`max-mb:` takes a number")),
            _ => return None,
        }
        Some(())
    }

    pub fn is_rejected(&self) -> bool {
        self.error.is_some()
    }

    pub fn states_output(&self) -> bool {
        !self.out.is_empty()
    }

    pub fn judge_build(&self, built: &Finished) -> Result<(), String> {
        let at_level =
            |level| built.stderr.lines().filter_map(reported).filter(move |it| it.level == level);
        let wrong =
            |wanted: String| Err(format!("{wanted}; status {}:\n{}", built.status, built.stderr));
        if let Some((codes, line)) = &self.error {
            let right = at_level("error").next().is_some_and(|first| {
                codes.split('|').any(|code| code == first.code)
                    && line.is_none_or(|it| it == first.line)
            });
            let place = line.map_or(String::new(), |line| format!(" at line {line}"));
            return if right && built.status == 1 {
                Ok(())
            } else {
                wrong(format!("wanted {codes}{place}"))
            };
        }
        if built.status != 0 {
            return wrong("did not build".into());
        }
        let unmet = self.warnings.iter().find(|code| match code.as_str() {
            "none" => at_level("warning").next().is_some(),
            code => at_level("warning").all(|it| it.code != code),
        });
        unmet.map_or(Ok(()), |code| wrong(format!("wanted warning {code}")))
    }

    pub fn judge_ending(&self, ran: &Finished) -> Result<(), String> {
        if ran.status != self.exit {
            return Err(format!("exit status {}:\n{}", ran.status, ran.stderr));
        }
        let missing = self.stderr.iter().find(|text| !ran.stderr.contains(*text));
        missing
            .map_or(Ok(()), |text| Err(format!("standard error lacks {text:?}:\n{}", ran.stderr)))
    }

    pub fn judge_output(&self, ran: &Finished) -> Result<(), String> {
        let got: Vec<&str> = ran.stdout.lines().map(str::trim_end).collect();
        let differs = |&at: &usize| got.get(at).copied() != self.out.get(at).map(String::as_str);
        (0..got.len().max(self.out.len())).find(differs).map_or(Ok(()), |at| {
            Err(format!("output line {} is {:?}, not {:?}", at + 1, got.get(at), self.out.get(at)))
        })
    }

    pub fn judge_memory(&self, ran: &Finished) -> Result<(), String> {
        match self.max_mb {
            Some(most) if ran.peak_mb > most => Err(format!("used {} MB", ran.peak_mb)),
            _ => Ok(()),
        }
    }
}

fn reported(text: &str) -> Option<Reported<'_>> {
    let (head, _message) = text.split_once("]: ")?;
    let (head, code) = head.rsplit_once('[')?;
    let (place, level) = head.rsplit_once(": ")?;
    Some(Reported { line: place.rsplit(':').nth(1)?.parse().ok()?, level, code })
}
