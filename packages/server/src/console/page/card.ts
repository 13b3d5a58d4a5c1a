import type { Answer, GrantView, RequestView } from "../view.ts";
import { announce, el, marked, onPress, pairList, setText, setUsable, timeOf } from "./dom.ts";
import { messageOf, request } from "./request.ts";

const BUTTONS: [Answer, label: string, className: string][] = [
  ["once", "Approve once", "primary"],
  ["session", "For the session", ""],
  ["always", "Always", ""],
  ["deny", "Deny", "danger"],
];

const MOST_UNFOLDED = 5;

export interface Card {
  readonly element: HTMLElement;
  isPending(): boolean;
  /** Changes no size, so that nothing below it moves. */
  update(change: { grant?: GrantView; mayAnswer?: boolean }): void;
}

export function createCard(first: GrantView, mayAnswerAtFirst: boolean): Card {
  let [grant, mayAnswer, isBusy] = [first, mayAnswerAtFirst, false];
  const title = el("h3", "", marked(grant.lead), grant.tool !== null && marked(grant.tool, "tool muted"));
  title.id = `${grant.id}-title`;
  const badge = el("span", "badge");
  const status = el("span", "status");
  const error = el("p", "error");
  error.role = "alert";
  const note = Object.assign(el("input", ""), { maxLength: 1000, autocomplete: "off" });
  const reach = el("dl", "facts reach");
  const buttons = BUTTONS.flatMap(([answer, label, className]) => {
    const choice = grant.choices.find((offered) => offered.answer === answer);
    if (!choice) return [];
    const button = el("button", className, label);
    if (answer === "session" || answer === "always") {
      const covers = Object.assign(el("dd", "", marked(choice.label)), { id: `${grant.id}-${answer}` });
      reach.append(el("dt", "", label), covers);
      button.setAttribute("aria-describedby", covers.id);
    }
    onPress(button, () => send(answer));
    return { answer, button };
  });
  const element = el(
    "article",
    "card grant",
    el("div", "head", title, badge),
    factsOf(grant),
    el("div", "answer", el("label", "", "Note (optional)", note), ...buttons.map(({ button }) => button)),
    reach.hasChildNodes()
      ? reach
      : el("p", "hint", "A rule asks for this each time, so a yes covers this call alone."),
    error,
    !mayAnswer && el("p", "hint", "Answering needs the permission _auth.grant:approve."),
    grant.isOwn && el("p", "hint", "This was asked for in your name, so another approver has to approve it."),
    el("p", "foot", status, el("code", "", grant.id)),
  );
  element.id = grant.id;
  element.tabIndex = -1;
  element.setAttribute("aria-labelledby", title.id);

  function draw(): void {
    const isOpen = grant.state === "pending";
    // A grant whose one use is spent counts as expired, which would read as if nobody had answered.
    const state = grant.state === "expired" && grant.actor ? "approved" : grant.state;
    element.dataset.state = state;
    badge.dataset.tone = state;
    setText(badge, state);
    const settled = grant.actor ? `Answered by ${grant.actor}` : "Ended with no answer";
    setText(
      status,
      isOpen ? `Asked ${timeOf(grant.requestedAt)}, expires ${timeOf(grant.expiresAt)}` : settled,
    );
    note.readOnly = !isOpen || !mayAnswer;
    for (const { answer, button } of buttons)
      setUsable(button, isOpen && mayAnswer && !isBusy && (answer === "deny" || !grant.isOwn));
  }

  async function send(answer: Answer): Promise<void> {
    isBusy = true;
    draw();
    try {
      grant = await request<GrantView>(`grants/${grant.id}`, { answer, note: note.value });
      setText(error, "");
      announce(`The request is ${grant.state}.`);
    } catch (failure) {
      setText(error, messageOf(failure));
    }
    isBusy = false;
    draw();
  }

  draw();
  return {
    element,
    isPending: () => grant.state === "pending",
    update(change) {
      grant = change.grant ?? grant;
      mayAnswer = change.mayAnswer ?? mayAnswer;
      draw();
    },
  };
}

function factsOf(grant: GrantView): HTMLElement {
  const { chain, client, project, why, rules, requests, rest, args, claims, context, reason } = grant;
  const facts = el("dl", "facts");
  const add = (name: string, ...content: Node[]): void =>
    facts.append(el("dt", "", name), el("dd", "", ...content));

  const links = chain.map((name) => el("li", "", marked(name, "chip")));
  add("Who", el("ol", "chain", ...links), el("span", "muted", "through ", marked(client)));
  if (project !== null) add("Project", marked(project, "mono"));
  for (const reason of why) add("Why", marked(reason));
  add("Resources", requestList(requests));
  if (rest.length > 0) {
    const count = el("summary", "", `${rest.length} requests that need no answer`);
    // A long list starts folded, to keep the answers in sight.
    add(
      "Also in this call",
      rest.length > MOST_UNFOLDED ? el("details", "", count, requestList(rest)) : requestList(rest),
    );
  }
  if (args.length > 0) add("Arguments", pairList(args));
  if (claims.length > 0) add("The agent's own words", pairList(claims));
  if (context.length > 0) add("Context", pairList(context));
  if (rules.length > 0) add(rules.length > 1 ? "Rules" : "Rule", marked(rules.join(", "), "mono"));
  if (reason) add("Reason given", marked(reason));
  return facts;
}

function requestList(requests: readonly RequestView[]): HTMLElement {
  const list = el("ul", "resources");
  for (const { action, kind, id, attributes } of requests) {
    const extra = attributes !== null && marked(attributes, "mono muted");
    list.append(el("li", "", marked(action, "verb"), marked(id, "mono"), marked(kind, "muted"), extra));
  }
  return list;
}
