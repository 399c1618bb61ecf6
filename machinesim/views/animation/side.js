// One program's card. A figure is shown rounded, and kept whole in its element's data-value.

class Side {
  constructor(element, { code, scene, reels }, race) {
    Object.assign(this, { element, code, machine: race.machine, reels: reels.map((number) => race.reels[number]) });
    this.scene = new Scene(element.querySelector(".scene"), scene, race.shades);
    this.shown = Object.fromEntries([...element.querySelectorAll("[data-show]")].map((e) => [e.dataset.show, e]));
  }

  show(name, text, value) {
    const element = this.shown[name];
    if (!element) return;
    if (element.textContent !== text) element.textContent = text;
    if (value !== undefined) element.dataset.value = value;
  }

  stretch(selector, share) {
    this.element.querySelector(selector).style.width = `${100 * share || 0}%`;
  }

  choose(stop) {
    const reel = (this.reel = this.reels[stop]);
    const doubt = reel.failure ?? (reel.caveat && `Take care: ${reel.caveat}.`);
    this.element.classList.toggle("failed", Boolean(reel.failure));
    this.shown.caveat.hidden = !doubt;
    this.show("caveat", doubt);
    if (reel.failure) return;
    const buffer = reel.bufferWords ? `a buffer of ${counted(reel.bufferWords, "word")}` : "no buffer";
    this.show("buffer", `${buffer}, and ${whole(reel.otherWords)} for the program and its tables`);
  }

  // `window` is the stretch of the clock that counts as "just now" when single requests are too quick to see.
  draw({ time, window, fast }, { mostBill, cylinders }) {
    const { reel, machine } = this;
    if (reel.failure) return;
    const over = time >= reel.whole.elapsed;
    time = Math.min(time, reel.whole.elapsed);
    const request = reel.requestAt(time);
    const before = request ? (reel.ends[request.number - 1] ?? 0) : 0;
    const since = over ? time : fast ? Math.max(0, time - window) : Math.max(before, time - window);
    const moment = { time, since, request, fast: fast && !over };
    const totals = reel.totalsAt(time);

    this.drawBill(totals, mostBill);
    this.show("status", over ? `Done after ${duration(time)}` : "");
    const draw = machine.platter ? drawPlatter : drawFlights;
    const caption = draw(this.element.querySelector(".disk"), reel, moment, machine, cylinders);
    const busy = `${over ? "It was" : "So far it has been"} busy for ${percent(totals.busy / (time || 1))} of the time.`;
    this.show("disk", over ? busy : caption || busy);
    drawBuffer(this.element.querySelector(".buffer"), reel, moment);
    this.scene.draw(reel, moment);
    this.show("requests", counted(totals.requests, "request"), totals.requests);
    for (const kind of ["used", "moved", "billed", "hits", "out"]) {
      this.show(kind, whole(totals[kind]), totals[kind]);
    }
    for (const kind of ["used", "moved", "billed"]) {
      this.show(`last-${kind}`, request ? whole(request[kind]) : "", request?.[kind] ?? "");
      this.stretch(`.bar .${kind}`, request ? request[kind] / request.billed : 0);
    }
    this.show("sentence", this.sentence(moment, totals, over));
  }

  drawBill(totals, mostBill) {
    this.show("bill", charge(totals.bill), totals.bill);
    for (const part of ["processor", "io", "memory"]) {
      const share = part === "io" && totals.io ? ` (${percent(totals.io / totals.bill)})` : "";
      this.show(part, charge(totals[part]) + share, totals[part]);
      this.stretch(`.bill .${part}`, totals[part] / mostBill);
    }
  }

  sentence({ time, request, fast }, totals, over) {
    if (over && (!request || time > request.done)) {
      const words = totals.used && totals.billed
        ? ` It ${totals.billed > totals.moved ? "was billed for" : "moved"} ${rounded(totals.billed / totals.used)} words for each word that it used.`
        : "";
      return `It made ${counted(totals.requests, "request")}, and I/O is ${percent(totals.io / (totals.bill || 1))} of its bill.${words}`;
    }
    if (fast) return "Press Step to see one request slowly, with a sentence that explains it.";
    return request ? explain(request, this.machine) : "It has not yet asked the disk for anything.";
  }
}
