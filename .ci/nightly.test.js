// Runs the nightly job's scripts on a small plan, in a scratch repository. RATIOHUNT names the binary.
import assert from "node:assert/strict";
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { setTimeout } from "node:timers/promises";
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
  return { folder, env, run, read: (name) => readFileSync(join(folder, name), "utf8") };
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
  assert.match(run("nightly-merge.sh 2 night corpus reports", 2), /shard-1.*shard 0\/1 lacks/s);
  assert.match(read("reports/records.csv"), /^kpt:1.945,4,/m);
});

test("a witness that does not replay fails the merge", (context) => {
  const { run } = checkout(context);
  run(`sed -i 's/"alg_makespan": 7/"alg_makespan": 8/' night/fuzz/record.json`);
  assert.match(run("nightly-merge.sh 0 night corpus reports", 1), /record.json.*alg_makespan.*ratiohunt replay /s);
});

test("a proposal can be made again after gh has failed, here or in a fresh checkout", (context) => {
  const { run, read } = checkout(context);
  run("git -c user.name=a -c user.email=a@b commit --allow-empty -m start && git tag start");
  run("nightly-merge.sh 0 night corpus reports && cp bin/gh good && printf '#!/bin/sh\\nexit 1\\n' >bin/gh");
  run("nightly-propose.sh 42 night/merge.txt", 1);
  run("nightly-propose.sh 42 night/merge.txt", 1);
  run("git checkout --detach && git reset start && git branch -D nightly/42 && cp good bin/gh");
  run("nightly-propose.sh 42 night/merge.txt");
  assert.match(read("gh.log"), /^pr create/);
  assert.equal(run("git -C remote.git rev-list --count nightly/42").trim(), "2");
});

for (const line of ["nightly-search.sh 0 1 42 night --time 600", "nightly-merge.sh 0 night corpus reports"]) {
  test(`Ctrl-C ends ${line}`, async (context) => {
    const { folder, env, read } = checkout(context);
    writeFileSync(join(folder, "slow"), '#!/bin/sh\necho "$1" >>steps\nexec sleep 600\n', { mode: 0o755 });
    const [script, ...words] = line.split(" ");
    const options = { cwd: folder, env: { ...env, RATIOHUNT: "./slow" }, detached: true };
    const running = spawn(join(SCRIPTS, script), words, { ...options, stdio: "ignore" });
    while (!existsSync(join(folder, "steps"))) await setTimeout(20);
    // A terminal signals the whole process group.
    process.kill(-Number(running.pid), "SIGINT");
    assert.deepEqual(await once(running, "exit"), [130, null]);
    assert.match(read("steps"), /^\w*\n?$/);
  });
}

test("a job array covers each shard once, and a task that runs again keeps its shard", (context) => {
  const { run } = checkout(context);
  const shard = (out, id, [least, most, count], status = 0) => {
    const array = `SLURM_ARRAY_TASK_MIN=${least} SLURM_ARRAY_TASK_MAX=${most} SLURM_ARRAY_TASK_COUNT=${count}`;
    const log = run(`RATIOHUNT=echo SLURM_ARRAY_TASK_ID=${id} ${array} slurm-array.sh plan.toml ${out}`, status);
    return log.match(/--shard (\S+)/)?.[1];
  };
  assert.deepEqual([1, 2, 3].map((id) => shard("a", id, [1, 3, 3])), ["1/3", "2/3", "0/3"]);
  assert.equal(shard("a", 3, [3, 3, 1]), "0/3");
  assert.deepEqual([0, 1, 2].map((id) => shard("b", id, [0, 2, 3])), ["0/3", "1/3", "2/3"]);
  assert.deepEqual([shard("b", 0, [0, 0, 1]), shard("b", 1, [0, 1, 2])], ["0/3", "1/3"]);
  shard("c", 0, [0, 0, 1], 2);
  shard("c", 7, [7, 31, 2], 2);
});
