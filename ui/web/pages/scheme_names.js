// Fits a name into the room that the scheme has for it. Its end is kept, since "… 1" and "… 2" differ there.

const LINE_PIXELS = 16;
const ruler = document.createElement("canvas").getContext("2d");
ruler.font = `700 14px ${getComputedStyle(document.body).fontFamily}`; // as ".scheme .name"

const fits = (text, width) => ruler.measureText(text).width <= width;

/** Leaves out letters, so that about that share of the rest stands before the gap. */
function shortened(text, width, share) {
  const letters = [...text];
  let shown = text;
  for (let kept = letters.length - 1; kept > 0 && !fits(shown, width); kept--) {
    const head = Math.round(kept * share);
    shown = `${letters.slice(0, head).join("")}…${letters.slice(letters.length - kept + head).join("")}`;
  }
  return shown;
}

function twoLines(text, width) {
  const words = text.split(" ");
  const count = words.findLastIndex((word, i) => fits(words.slice(0, i + 1).join(" "), width)) + 1 || 1;
  if (count === words.length) return [shortened(text, width, 0.6)];
  return [shortened(words.slice(0, count).join(" "), width, 1), shortened(words.slice(count).join(" "), width, 0)];
}

/** A wide sheet has room for a second line, above. @param {import("./scheme_sheet.js").Sheet} sheet */
export function nameText(sheet, x, y, anchor, width, name) {
  const lines = sheet.wide ? twoLines(name, width) : [shortened(name, width, 0.6)];
  return lines.map((line, i) => sheet.text(x, y - LINE_PIXELS * (lines.length - 1 - i), anchor, "name", line));
}
