// "Check this GPU", in a worker of its own, whose memory goes when it is done.

import { button, part, say } from "./dom";
import { Engine } from "./engine";
import { messageOf } from "./messages";

export function offerCheck(): void {
  const [check, copy] = [button("check"), button("copy")];
  let isRunning = false;
  check.onclick = async () => {
    if (isRunning) return;
    isRunning = true;
    part("checked").hidden = false;
    copy.hidden = true;
    say("report", "Comparing millions of points with the CPU's. This can take a minute…");
    part("checked").scrollIntoView({ block: "nearest" });
    const engine = new Engine();
    const unchecked = (error: unknown) => `The GPU was not checked: ${messageOf(error)}`;
    say("report", await engine.run("check", null).catch(unchecked));
    engine.stop();
    say("copy", "Copy the report");
    copy.hidden = isRunning = false;
  };
  copy.onclick = async () => {
    try {
      await navigator.clipboard.writeText(part("report").textContent ?? "");
      say("copy", "Copied");
    } catch {
      getSelection()?.selectAllChildren(part("report"));
      say("copy", "Selected: copy it with the keyboard");
    }
  };
}
