import type { Me, Rights } from "../view.ts";
import { openAudit, refreshVerification } from "./audit.ts";
import { byId, onPress, onSubmit, setText } from "./dom.ts";
import { openGrants, refreshGrants } from "./grants.ts";
import { hasKey, keepKey, messageOf, Refusal, request } from "./request.ts";
import { openSessions, refreshSessions, watchSessionControls } from "./sessions.ts";

const POLL_MS = 1000;
const LINK = /^#link=(.*)/;
const SECTIONS: { id: string; right: keyof Rights; open(): void }[] = [
  { id: "grants", right: "readGrants", open: openGrants },
  { id: "sessions", right: "readSessions", open: openSessions },
  { id: "audit", right: "readAudit", open: openAudit },
];

const signInForm = byId<HTMLFormElement>("sign-in");
let opened: string | undefined;
let queue = Promise.resolve();

/** Gives the id of the section that is shown. */
function layOut({ principal, rights }: Me): string | undefined {
  const allowed = SECTIONS.filter(({ right }) => rights[right]);
  const current = allowed.find(({ id }) => location.hash === `#${id}`) ?? allowed[0];
  for (const section of SECTIONS) {
    byId(section.id).hidden = section !== current;
    byId(`to-${section.id}`).hidden = !allowed.includes(section);
    byId(`to-${section.id}`).ariaCurrent = section === current ? "page" : null;
  }
  byId("no-rights").hidden = current !== undefined;
  byId("account").hidden = false;
  setText(byId("viewer"), principal);
  const place = `${current?.id} ${location.hash}`;
  if (place !== opened) current?.open();
  opened = place;
  return current?.id;
}

/** A fresh page holds nothing of what the last person saw. */
function leave(): void {
  keepKey(null);
  location.reload();
}

async function update(): Promise<void> {
  try {
    const me = await request<Me>("me");
    const shown = layOut(me);
    if (me.rights.readGrants) await refreshGrants(me);
    if (shown === "sessions") await refreshSessions(me);
    if (shown === "audit") await refreshVerification();
    setText(byId("trouble"), "");
  } catch (error) {
    if (error instanceof Refusal && error.status === 401) leave();
    else setText(byId("trouble"), `${messageOf(error)} This page may be out of date.`);
  }
}

/** One at a time, so that an old answer never lands on a newer one. */
function refresh(): Promise<void> {
  queue = queue.then(update);
  return queue;
}

async function run(): Promise<void> {
  addEventListener("hashchange", refresh);
  // A browser slows the timers of a tab in the background.
  document.addEventListener("visibilitychange", refresh);
  for (;;) {
    await refresh();
    await new Promise((resolve) => setTimeout(resolve, POLL_MS));
  }
}

async function signIn(credentials: object): Promise<boolean> {
  try {
    keepKey((await request<{ key: string }>("sign-in", credentials)).key);
    location.reload();
    return true;
  } catch (error) {
    setText(byId("sign-in-error"), messageOf(error));
    return false;
  }
}

async function start(): Promise<void> {
  const link = LINK.exec(location.hash)?.[1];
  if (link !== undefined) {
    history.replaceState(null, "", location.pathname);
    // A page that is loaded ahead of time, or for a preview, is out of sight and spends nothing.
    while (document.hidden)
      await new Promise((resolve) => document.addEventListener("visibilitychange", resolve, { once: true }));
    if (await signIn({ link })) return;
    // A spent link is no trouble to someone who is still signed in. Anyone else is to see why it failed.
    if (hasKey())
      await request("me").catch((error) => error instanceof Refusal && error.status === 401 && keepKey(null));
  }
  if (hasKey()) return run();
  signInForm.hidden = false;
  signInForm.querySelector("input")?.focus();
}

watchSessionControls(refresh);
onPress(byId("sign-out"), () => request("sign-out", {}).then(leave, leave));
onSubmit(signInForm, signIn);
// Another tab has signed in or out.
addEventListener("storage", () => location.reload());
// A link that is pasted into an open tab loads no page.
addEventListener("hashchange", () => LINK.test(location.hash) && location.reload());
void start();
