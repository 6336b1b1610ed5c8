// Returns a line for each piece of text that overlaps another or is cut off.
for (const part of document.querySelectorAll("details")) part.open = true;
const faults = [], pieces = [], page = document.documentElement;
if (page.scrollWidth > page.clientWidth) faults.push(`the page is ${page.scrollWidth} wide`);
for (const cell of document.querySelectorAll("td.better, td.worse, td.same, td.unclear"))
  if (page.clientWidth < 600 && cell.getBoundingClientRect().right > page.clientWidth) faults.push("a verdict is off the screen");
const walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
while (walker.nextNode()) {
  const node = walker.currentNode, parent = node.parentElement, text = node.data.trim();
  if (!text || parent.closest("script, #tip") || !parent.checkVisibility()) continue;
  const range = document.createRange();
  range.selectNodeContents(node);
  const drawing = parent.closest("svg"), cell = parent.closest("td, th, dl > div, pre");
  const frame = (drawing ?? cell ?? document.body).getBoundingClientRect();
  for (const box of drawing ? [parent.getBoundingClientRect()] : range.getClientRects()) {
    if (box.width < 1) continue;
    const out = Math.max(frame.left - box.left, box.right - frame.right, frame.top - box.top, box.bottom - frame.bottom);
    // A space at a line's end may hang over.
    if (out > (drawing ? 1 : 9)) faults.push(`cut off: ${text}`);
    pieces.push({ text, box, node });
  }
  const size = drawing && parseFloat(getComputedStyle(parent).fontSize) * frame.width / drawing.viewBox.baseVal.width;
  if (drawing && size < 6.5) faults.push(`too small to read: ${text}`);
}
pieces.sort((one, other) => one.box.top - other.box.top);
pieces.forEach((one, index) => {
  for (let k = index + 1; k < pieces.length && pieces[k].box.top < one.box.bottom; k++) {
    const other = pieces[k], [a, b] = [one.box, other.box];
    const across = Math.min(a.right, b.right) - Math.max(a.left, b.left);
    const down = Math.min(a.bottom, b.bottom) - b.top;
    if (one.node !== other.node && across > 1.5 && down > 1.5) faults.push(`${one.text} overlaps ${other.text}`);
  }
});
return faults;
