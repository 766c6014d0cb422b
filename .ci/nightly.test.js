// Runs the nightly job's scripts on a small plan, in a scratch repository. RATIOHUNT names the binary.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { fileURLToPath } from "node:url";

const SCRIPTS = fileURLToPath(new URL("../scripts", import.meta.url));
const PLAN = "[[search]]\nalgorithms = ['kpt:1.945']\nmachines = [8, 12]\nevals = 500\n"
  + "[[adversary]]\nmachines = [5]\nevals = 500\nwarm = true\n";

/** A checkout with a local remote, a stand-in for `gh`, and one witness from the fuzzer. */
function checkout(context) {
  const folder = mkdtempSync(join(tmpdir(), "nightly-"));
  context.after(() => rmSync(folder, { recursive: true }));
  mkdirSync(join(folder, "bin"));
  writeFileSync(join(folder, "bin/gh"), '#!/bin/sh\necho "$@" >gh.log\n', { mode: 0o755 });
  writeFileSync(join(folder, "plan.toml"), PLAN);
  const env = { ...process.env, PLAN: "plan.toml", PATH: `${folder}/bin:${SCRIPTS}:${process.env.PATH}` };
  const run = (line, status = 0) => {
    const done = spawnSync("bash", ["-c", line], { cwd: folder, env, encoding: "utf8" });
    assert.equal(done.status, status, `${line}\n${done.stdout}${done.stderr}`);
    return done.stdout + done.stderr;
  };
  run("git init --bare remote.git && git init && git remote add origin remote.git");
  run('"$RATIOHUNT" construct lemma-5.1 -m 4 --out night/fuzz/record.json');
  return { run, read: (name) => readFileSync(join(folder, name), "utf8") };
}

test("new records become a pull request, once", (context) => {
  const { run, read } = checkout(context);
  assert.match(run("nightly-search.sh 0 2 42 night && nightly-search.sh 1 2 42 night"), /seed 42/);
  assert.match(run("nightly-merge.sh 2 night corpus reports"), /4 records improved/);
  run("nightly-propose.sh 42 night/merge.txt");
  assert.match(read("gh.log"), /^pr create .*seed 42/);
  const pushed = run("git -C remote.git ls-tree -r --name-only nightly/42");
  assert.match(pushed, /corpus\/adversaries\/m5.json.*corpus\/kpt-1.945-m12.json.*reports\/index.html/s);

  run("nightly-merge.sh 2 night corpus reports");
  assert.match(run("nightly-propose.sh 43 night/merge.txt"), /no record improved/);
});

test("a false claim fails the night, and the logged command confirms it", (context) => {
  const { run } = checkout(context);
  assert.match(run("nightly-search.sh 0 1 42 night --claim 1.8", 1), /ratiohunt replay night\//);
  const [, replay] = run("nightly-merge.sh 1 night corpus reports", 1).match(/check it with: ratiohunt (.*)/);
  assert.match(run(`"$RATIOHUNT" ${replay}`, 1), /VIOLATED/);
});

test("a hang fails the shard, and the merge names it and reports the rest", (context) => {
  const { run, read } = checkout(context);
  const log = run("HANG_SECONDS=1 nightly-search.sh 0 1 42 night --time 600", 124);
  assert.match(log, /repeat it with: .* campaign plan.toml --shard 0\/1 --seed 42/);
  assert.match(run("nightly-merge.sh 2 night corpus reports", 2), /shard 0\/1 lacks.*shard-1/s);
  assert.match(read("reports/records.csv"), /^kpt:1.945,4,/m);
});

test("a witness that does not replay fails the merge", (context) => {
  const { run } = checkout(context);
  run(`sed -i 's/"alg_makespan": 7/"alg_makespan": 8/' night/fuzz/record.json`);
  assert.match(run("nightly-merge.sh 0 night corpus reports", 1), /record.json.*alg_makespan.*ratiohunt replay /s);
});
