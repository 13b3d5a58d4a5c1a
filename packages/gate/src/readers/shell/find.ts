import { describe } from "./programs.ts";
import { giveUp, type Shell } from "./shell.ts";
import { ANYTHING, type Field, fieldOf, literal, type Value } from "./values.ts";

const ACTION = /^-(?:exec|ok)(dir)?$/;

export interface FindAction {
  readonly command: readonly Field[];
  /** It runs in the folder of each file. */
  readonly isElsewhere: boolean;
}

/** Takes the commands out of a `find`. What is left has `-true` in the place of each. */
export function splitFind(shell: Shell, words: readonly Field[]): { own: Field[]; actions: FindAction[] } {
  const own: Field[] = [];
  const actions: FindAction[] = [];
  const couldBe = ({ known, value }: Field, pattern: RegExp): boolean =>
    known !== "text" && (value.other === "anything" || value.texts.some((text) => pattern.test(text)));
  for (let at = 0; at < words.length; at++) {
    const word = words[at] as Field;
    const action = word.known === "text" ? ACTION.exec(word.text) : null;
    if (!action) {
      const couldEnd = (later: Field): boolean => /^[;+]$/.test(later.text) || couldBe(later, /^[;+]$/);
      if (couldBe(word, ACTION) && (word.many || words.slice(at + 1).some(couldEnd))) giveUp(shell);
      own.push(word);
      continue;
    }
    const start = at + 1;
    const isEnd = (index: number): boolean =>
      words[index]?.text === ";" || (words[index]?.text === "+" && words[index - 1]?.text === "{}");
    while (at < words.length && !isEnd(at)) at++;
    const command = words.slice(start, at);
    // This `-exec` may be the value of a test, and an unknown word may end the command early.
    const couldEndEarly = at < words.length - 1 && command.some((each) => couldBe(each, /^[;+]$/));
    if (
      /^[-(!),]/.test(command[0]?.text ?? "-") ||
      couldEndEarly ||
      command.some((each) => each.many && couldBe(each, /^;$/))
    )
      giveUp(shell);
    shell.spend(own.length);
    const { output } = describe(shell, [...own, literal("-print"), ...closing(own)]);
    // A name from find starts with its folder, so it is no flag.
    const names: Value = output.other ? { ...ANYTHING, other: "operand" } : output;
    actions.push({
      command: replaced(command, "{}", names, words[at]?.text === "+"),
      isElsewhere: action[1] !== undefined,
    });
    own.push(literal("-true"));
  }
  return { own, actions };
}

function closing(words: readonly Field[]): Field[] {
  const count = (bracket: string): number => words.filter(({ text }) => text === bracket).length;
  return Array.from({ length: count("(") - count(")") }, () => literal(")"));
}

/** Puts names in the place of a marker. As part of a longer word, they make one that isn't known. */
export function replaced(words: readonly Field[], marker: string, names: Value, many: boolean): Field[] {
  return words.map((word) => {
    if (word.known === "text" && word.text === marker) return fieldOf(marker, names, many);
    if (!word.value.texts.some((text) => text.includes(marker))) return word;
    const couldBeFlag = word.known === "nothing" || word.text.startsWith("-");
    const isOperand = !couldBeFlag && (!word.text.startsWith(marker) || names.other !== "anything");
    return fieldOf(word.text, isOperand ? { ...ANYTHING, other: "operand" } : ANYTHING, word.many);
  });
}
