use serde_json::Value;
use std::path::PathBuf;
use std::process::Command;

/// The witness of Lemma 5.1: ALG_1.945 gives 7 where 4 is possible.
pub const SEVEN_FOURTHS: &str = r#"{"format": 1, "algorithm": "kpt:1.945", "machines": 4,
  "jobs": [[1, 4], [2, 4], [4, 1]], "packing": [[[4, 1]], [[2, 2]], [[2, 2]], [[1, 4]]],
  "alg_makespan": 7, "packing_makespan": 4}"#;

/// A scratch folder in which the tool runs.
pub struct Sandbox(tempfile::TempDir);

#[derive(Debug)]
pub struct Outcome {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Sandbox {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// `arguments` is split as a shell would split it.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_ratiohunt"));
        command.args(shlex::split(arguments).unwrap()).current_dir(self.0.path());
        command
    }

    pub fn run(&self, arguments: &str) -> Outcome {
        self.command(arguments).output().unwrap().into()
    }

    /// A shell script, in which `ratiohunt` is the tool.
    #[cfg(unix)]
    pub fn shell(&self, script: &str) -> Command {
        let folder = std::path::Path::new(env!("CARGO_BIN_EXE_ratiohunt")).parent().unwrap();
        let path = format!("{}:{}", folder.display(), std::env::var("PATH").unwrap());
        let mut command = Command::new("sh");
        command.args(["-c", script]).env("PATH", path).current_dir(self.0.path());
        command
    }

    #[cfg(unix)]
    pub fn run_shell(&self, script: &str) -> Outcome {
        self.shell(script).output().unwrap().into()
    }

    /// The JSON result of a command that must succeed.
    #[track_caller]
    pub fn json(&self, arguments: &str) -> Value {
        self.run(&format!("{arguments} --json")).exits(0).json()
    }
}

impl From<std::process::Output> for Outcome {
    fn from(output: std::process::Output) -> Self {
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        let status = output.status.code().unwrap_or(-1);
        Self { status, stdout: text(&output.stdout), stderr: text(&output.stderr) }
    }
}

impl Outcome {
    #[track_caller]
    pub fn exits(self, status: i32) -> Self {
        assert_eq!(self.status, status, "{self:#?}");
        self
    }

    #[track_caller]
    pub fn prints(self, text: &str) -> Self {
        assert!(self.stdout.contains(text), "no {text:?} on standard output: {self:#?}");
        self
    }

    #[track_caller]
    pub fn complains(self, text: &str) -> Self {
        assert!(self.stderr.contains(text), "no {text:?} on standard error: {self:#?}");
        self
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap()
    }
}

/// Polls for up to a minute, so that a busy computer does not fail a test.
#[track_caller]
pub fn wait_until(mut ready: impl FnMut() -> bool) {
    let is_ready = |_| {
        std::thread::sleep(std::time::Duration::from_millis(20));
        ready()
    };
    assert!((0..3000).any(is_ready), "gave up waiting");
}

/// Whether the signal reached a process. Signal 0 only asks whether it exists.
#[cfg(unix)]
pub fn signal(name: &str, process: u32) -> bool {
    let script = format!("kill -s {name} {process}");
    Command::new("sh").args(["-c", &script]).output().unwrap().status.success()
}
