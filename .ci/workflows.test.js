import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import { test } from "node:test";
import { createLinter } from "actionlint";

const lint = async (text, name) => (await createLinter())(text, name).map((fault) => fault.message);

for (const name of readdirSync(".github/workflows")) {
  const text = readFileSync(`.github/workflows/${name}`, "utf8");
  test(`${name} passes actionlint, and would not with a typo`, async () => {
    assert.deepEqual(await lint(text, name), []);
    assert.notDeepEqual(await lint(text.replace("runs-on", "run-on"), name), []);
  });
}
