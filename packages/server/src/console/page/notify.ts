import { byId, onPress } from "./dom.ts";

const button = byId("notify");
const isOffered = "Notification" in window && isSecureContext;
let shown: Notification | undefined;

/** A notification can show on a locked screen, so it holds a count and nothing of the call. */
export function notify(count: string, hasNew: boolean): void {
  if (!isOffered) return;
  button.hidden = Notification.permission !== "default";
  if (count === "") shown?.close();
  if (!hasNew || Notification.permission !== "granted") return;
  shown?.close();
  try {
    const body = `${count} ${count === "1" ? "call waits" : "calls wait"} for approval.`;
    // The tag makes one notification of those from several tabs.
    shown = new Notification("autent", { body, tag: "waiting", icon: "/console/icon.svg" });
    shown.addEventListener("click", () => {
      location.hash = "grants";
      focus();
    });
  } catch {
    // A phone's browser may let only a service worker notify. The title still has the count.
  }
}

onPress(button, () => Notification.requestPermission());
