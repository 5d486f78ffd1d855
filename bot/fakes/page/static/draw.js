// Turns the server's description of blocks into elements. Strings only ever become text nodes.

const TAGS = { bold: "b", italic: "i", strike: "s", code: "code", pre: "pre", mention: "mark" };

export function make(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children.flat().filter(Boolean));
  return node;
}

// Nodes whose key is unchanged stay where they are, so focus and half-composed Japanese survive a redraw.
export function sync(parent, items, keyOf, draw) {
  const wanted = new Set(items.map(keyOf));
  for (const node of [...parent.children]) if (!wanted.has(node.key)) node.remove();
  const kept = new Map([...parent.children].map((node) => [node.key, node]));
  return items.map((item, place) => {
    const node = kept.get(keyOf(item)) ?? Object.assign(draw(item), { key: keyOf(item) });
    if (parent.children[place] !== node) parent.insertBefore(node, parent.children[place] ?? null);
    return node;
  });
}

// `form` has `owner`, `held(control)`, `enter(control, values)` and `use(control)`.
export function drawParts(parent, surface, form) {
  const keys = new Map(surface.parts.map((part, place) => {
    const anchor = part.controls.length ? "" : place; // Controls have ids, so they may move.
    return [part, JSON.stringify([form.owner, surface.id, anchor, part])];
  }));
  sync(parent, surface.parts, (part) => keys.get(part), (part) => drawPart(part, form));
}

function drawPart(part, form) {
  const node = make("div", { className: `part ${part.kind}` });
  const source = `/file?id=${encodeURIComponent(part.file)}`;
  const texts = part.texts.map((text) => make(part.kind === "header" ? "h3" : "p", {}, drawText(text)));
  if (part.kind === "file") node.append(make("a", { href: source, download: texts[0].textContent }, texts));
  else node.append(...texts);
  if (part.kind === "image") node.append(make("img", { src: source, alt: texts[0].textContent }));
  if (part.kind === "input") node.append(...drawField(part.controls[0], form));
  else if (part.controls.length) {
    node.append(make("div", { className: "controls" }, part.controls.map((each) => drawControl(each, form))));
  }
  return node;
}

function drawText(spans) {
  return spans.map(({ text, style, target }) => {
    if (style === "link" && /^https?:\/\//.test(target)) {
      return make("a", { href: target, target: "_blank", rel: "noreferrer" }, text);
    }
    return TAGS[style] ? make(TAGS[style], {}, text) : text;
  });
}

function drawField(control, form) {
  const error = make("p", { className: "error", role: "alert" });
  error.dataset.block = control.block_id;
  return [
    make("b", {}, control.label, !control.required && make("small", {}, "（任意）")),
    drawControl(control, form),
    make("small", {}, control.hint),
    error,
  ];
}

function drawControl(control, form) {
  if (control.type === "button") {
    return make("button", { className: control.style, onclick: () => form.use(control) }, control.label);
  }
  const held = form.held(control);
  const [node, read] = /radio|multi/.test(control.type) ? drawBoxes(control, held)
    : /select|overflow/.test(control.type) ? drawMenu(control, held)
    : drawInput(control, held);
  node.ariaLabel = control.label;
  node.oninput = () => form.enter(control, read().filter(Boolean));
  node.onchange = () => {
    node.oninput();
    if (control.dispatches) form.use(control);
    if (control.type === "overflow") node.value = ""; // It is a list of actions, and keeps no choice.
  };
  return node;
}

function drawBoxes(control, held) {
  const type = control.type === "radio_buttons" ? "radio" : "checkbox";
  const name = crypto.randomUUID();
  const node = make("fieldset", {}, control.options.map(({ label, value }) => make(
    "label", {},
    make("input", { type, name, value, checked: held.includes(value) }),
    make("span", {}, label),
  )));
  return [node, () => [...node.querySelectorAll(":checked")].map((box) => box.value)];
}

function drawMenu(control, held) {
  const overflow = control.type === "overflow";
  const options = [{ value: "", label: overflow ? "…" : "選択してください" }, ...control.options];
  const node = make("select", { className: control.type }, options.map(({ label, value }) =>
    make("option", { value, selected: !overflow && held.includes(value) }, label)));
  return [node, () => [node.value]];
}

function drawInput(control, [value = ""]) {
  const node = control.element.multiline ? make("textarea", { rows: 3 }) : make("input", { type: "text" });
  return [Object.assign(node, { value }), () => [node.value]];
}
