import type { GrantView, Me, Waiting } from "../view.ts";
import { type Card, createCard } from "./card.ts";
import { announce, byId, onPress, setText } from "./dom.ts";
import { notify } from "./notify.ts";
import { request } from "./request.ts";

const cards = new Map<string, Card>();
/** The grant that a webhook's link names, until it has been shown. */
let linked: string | undefined;
/** What waits when the page opens is no news. */
let isFirstLook = true;

/** New cards go last, and settled ones stay until they are cleared, so no update moves a button. */
export async function refreshGrants({ rights }: Me): Promise<void> {
  const { ids, hasMore } = await request<Waiting>("grants");
  const gone = [...cards].filter(([id, card]) => card.isPending() && !ids.includes(id)).map(([id]) => id);
  const fresh = [...new Set([...ids, ...(linked ? [linked] : [])])].filter((id) => !cards.has(id));
  const wanted = linked;
  linked = undefined;
  for (const grant of await Promise.all(
    [...gone, ...fresh].map((id) => request<GrantView>(`grants/${id}`)),
  )) {
    const card = cards.get(grant.id);
    if (card) card.update({ grant });
    else {
      const made = createCard(grant, rights.answerGrants);
      cards.set(grant.id, made);
      byId("cards").append(made.element);
    }
  }
  for (const card of cards.values()) card.update({ mayAnswer: rights.answerGrants });
  if (wanted) cards.get(wanted)?.element.focus();

  const count = ids.length === 0 ? "" : `${ids.length}${hasMore ? "+" : ""}`;
  if (count && fresh.length > 0) announce(`${count} waiting for approval.`);
  notify(count, !isFirstLook && fresh.some((id) => ids.includes(id)));
  isFirstLook = false;
  setText(byId("count"), count);
  document.title = `${count && `(${count}) `}autent console`;
  const empty = cards.size === 0 ? "Nothing is waiting. Requests appear here as they arrive." : "";
  setText(byId("grants-foot"), hasMore ? "More are waiting, and appear as these are answered." : empty);
  byId("clear").classList.toggle(
    "absent",
    [...cards.values()].every((card) => card.isPending()),
  );
}

export function openGrants(): void {
  clearSettled();
  linked = /^#(grt_[0-9a-f]{32})$/.exec(location.hash)?.[1];
}

function clearSettled(): void {
  for (const [id, card] of cards) {
    if (card.isPending()) continue;
    card.element.remove();
    cards.delete(id);
  }
}

onPress(byId("clear"), () => {
  clearSettled();
  byId("to-grants").focus();
});
