// Runs the grammar through the tokenizer that VS Code uses.

const assert = require("node:assert");
const fs = require("node:fs");
const test = require("node:test");
const oniguruma = require("vscode-oniguruma");
const textmate = require("vscode-textmate");

const PROGRAM = `
class Leilão {
  usage lin Leilão; Open where
    Open = lin{bid; <Open + end>};
  Ticket[Sold] ticket;
  /// Bids.
  sync boolean offer(ref int where) { int end = 0x1F; println("a\\n"); }
}`;

test("usage keywords are keywords only in a usage", async () => {
  await oniguruma.loadWASM(fs.readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm")));
  const registry = new textmate.Registry({
    onigLib: Promise.resolve(oniguruma),
    loadGrammar: async () => require("./mool.tmLanguage.json"),
  });
  const grammar = await registry.loadGrammar("source.mool");
  const scopes = {};
  let stack = textmate.INITIAL;
  for (const line of PROGRAM.split("\n")) {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, stack);
    stack = ruleStack;
    for (const token of tokens) {
      const text = line.slice(token.startIndex, token.endIndex).replace(/^[ (]+|[ (){]+$/g, "");
      (scopes[text] ??= []).push(token.scopes.at(-1).replace(".mool", ""));
    }
  }
  assert.deepEqual(scopes.end, ["keyword.other.usage", "source"]);
  assert.deepEqual(scopes.where, ["keyword.other.usage", "source"]);
  assert.deepEqual(scopes["Leilão"], ["entity.name.type", "variable.other.enummember"]);
  assert.deepEqual(scopes.Ticket, ["entity.name.type"]);
  assert.deepEqual(scopes.Sold, ["variable.other.enummember"]);
  assert.deepEqual([scopes.bid, scopes.offer], [["entity.name.function"], ["entity.name.function"]]);
  assert.deepEqual([scopes.sync, scopes.ref], [["storage.modifier"], ["storage.modifier"]]);
  assert.deepEqual(scopes["/// Bids."], ["comment.line.documentation"]);
  assert.deepEqual(scopes["0x1F"], ["constant.numeric"]);
  assert.deepEqual(scopes["\\n"], ["constant.character.escape"]);
  assert.equal(stack.depth, 1);
});
