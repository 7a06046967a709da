// A sheet's picture on a desk, with buttons to page through the others.

import { make, say } from "./dom.js";

export class SheetViewer {
  /** From 1. */
  number = 1;
  #count = 0;
  #image = make("img", { alt: "", hidden: true });
  #blank = make("p", { className: "aside" }, "The sheets appear here, as the device will make them.");
  #desk = make("div", { className: "desk" }, this.#image, this.#blank);
  #noun = make("span", {});
  #place = make("input", { type: "number", min: "1" });
  #total = make("span", {});
  #previous = make("button", { type: "button", ariaLabel: "Previous" }, "‹");
  #next = make("button", { type: "button", ariaLabel: "Next" }, "›");
  #turner = make("div", { className: "turner" }, this.#previous, make("label", {}, this.#noun, this.#place, this.#total), this.#next);
  #enlarge = make("button", { type: "button", className: "quiet" }, "Enlarge");
  #pager = make("div", { className: "pager", hidden: true }, this.#turner, this.#enlarge);

  /** @param {HTMLElement} parent @param {() => void} onTurn */
  constructor(parent, onTurn) {
    parent.append(this.#desk, this.#pager);
    /** @param {number} wanted */
    const turnTo = (wanted) => {
      const before = this.number;
      this.number = Number.isInteger(wanted) ? wanted : before;
      this.setCount(this.#count);
      if (this.number !== before) onTurn();
    };
    this.#previous.addEventListener("click", () => turnTo(this.number - 1));
    this.#next.addEventListener("click", () => turnTo(this.number + 1));
    this.#place.addEventListener("change", () => turnTo(this.#place.valueAsNumber));
    this.#enlarge.addEventListener("click", () => {
      const isEnlarged = this.#desk.classList.toggle("is-enlarged");
      // It scrolls then, which a keyboard must be able to do.
      this.#desk.tabIndex = isEnlarged ? 0 : -1;
      say(this.#enlarge, isEnlarged ? "Show it whole" : "Enlarge");
    });
  }

  /** @param {number} count @param {string} [noun] what one is called @returns {void} */
  setCount(count, noun) {
    this.#count = count;
    this.number = Math.max(1, Math.min(this.number, count));
    if (noun) say(this.#noun, `${noun[0].toUpperCase()}${noun.slice(1)} `);
    Object.assign(this.#place, { max: String(count), value: String(this.number) });
    say(this.#total, ` of ${count}`);
    this.#previous.ariaDisabled = String(this.number === 1);
    this.#next.ariaDisabled = String(this.number === count);
    this.#turner.hidden = count < 2;
    this.#pager.hidden = count === 0;
    if (count === 0) this.show(null, "");
  }

  /** @param {Blob | null} picture @param {string} description @returns {void} */
  show(picture, description) {
    URL.revokeObjectURL(this.#image.src);
    if (picture) this.#image.src = URL.createObjectURL(picture);
    else this.#image.removeAttribute("src");
    Object.assign(this.#image, { alt: description, hidden: !picture });
    this.#blank.hidden = picture !== null;
  }
}

/** @param {string} family @returns {string} */
export function sheetNoun(family) {
  return family === "label" ? "label" : "sheet";
}
