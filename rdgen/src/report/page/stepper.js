// Replays the steps that rdgen's interpreter recorded. Nothing here parses.
"use strict";
{
  const byId = (id) => document.getElementById(id);
  const { source, functions, nodes, steps } = JSON.parse(byId("recording").textContent);
  const slider = byId("slider");
  const last = steps.length - 1;
  const [CHARACTER, PADDING, GAP, BOX, ROW] = [7.9, 12, 8, 22, 40];

  // A node comes after its children, so one pass measures them all.
  for (const node of nodes) {
    const children = node.children.map((id) => nodes[id]);
    node.box = [...node.label].length * CHARACTER + PADDING;
    node.inner = children.reduce((sum, child) => sum + child.width, 0);
    node.width = Math.max(node.box + GAP, node.inner);
    node.level = children.reduce((level, child) => Math.max(level, child.level + 1), 0);
  }

  /** The calls that are open at a step, and the trees that have no parent yet. */
  function replay(index) {
    const stack = [];
    const roots = [];
    for (const step of steps.slice(0, index + 1)) {
      stack.length = step.depth;
      if (step.depth > 0) stack[step.depth - 1] = step.rule;
      roots.length = step.kept;
      roots.push(...step.added);
    }
    return { stack, roots };
  }

  function draw(parent, name, attributes) {
    const element = document.createElementNS(parent.namespaceURI, name);
    for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
    return parent.appendChild(element);
  }

  function drawForest(roots, added) {
    const view = byId("forest");
    const svg = view.firstElementChild;
    const top = roots.reduce((level, id) => Math.max(level, nodes[id].level), 0);
    const pending = [];
    const place = (ids, left, parent) => ids.reduce((left, id) => {
      pending.push({ id, left, parent });
      return left + nodes[id].width;
    }, left);
    let newest = { x: 0, y: 0 };
    svg.replaceChildren();
    svg.setAttribute("width", place(roots, 0, null));
    svg.setAttribute("height", top * ROW + BOX);
    while (pending.length > 0) {
      const { id, left, parent } = pending.pop();
      const node = nodes[id];
      const [x, y] = [left + node.width / 2, (top - node.level) * ROW];
      // An edge slants only between two rows, where it can cross no other node.
      if (parent) draw(svg, "path", { d: `M${parent.x},${parent.y + BOX}L${x},${parent.y + ROW}V${y}` });
      const group = draw(svg, "g", { class: added.includes(id) ? `${node.kind} new` : node.kind });
      draw(group, "rect", { x: x - node.box / 2, y, width: node.box, height: BOX, rx: 5 });
      draw(group, "text", { x, y: y + 15.5 }).textContent = node.label;
      if (id === roots.at(-1)) newest = { x, y };
      place(node.children, x - node.inner / 2, { x, y });
    }
    view.scrollTo(newest.x - view.clientWidth / 2, newest.y - view.clientHeight / 2);
  }

  function frame(rule) {
    const item = document.createElement("li");
    const link = item.appendChild(document.createElement("a"));
    link.href = `#${document.querySelectorAll(".rule")[rule].id}`;
    link.textContent = functions[rule];
    return item;
  }

  function show(wanted) {
    const index = Math.max(0, Math.min(last, wanted));
    const step = steps[index];
    const { stack, roots } = replay(index);
    slider.value = index;
    byId("count").textContent = `${index + 1} / ${steps.length}`;
    for (const id of ["first", "back"]) byId(id).ariaDisabled = index === 0;
    for (const id of ["forward", "last"]) byId(id).ariaDisabled = index === last;
    byId("read").textContent = source.slice(0, step.next[0]);
    byId("next").textContent = source.slice(...step.next);
    byId("rest").textContent = source.slice(step.next[1]);
    byId("input").scrollTop = byId("next").offsetTop - byId("input").clientHeight / 2;
    byId("action").textContent = step.text;
    byId("action").classList.toggle("alarm", step.alarm);
    byId("stack").replaceChildren(...stack.map(frame));
    byId("stack").scrollTop = byId("stack").scrollHeight;
    const code = document.querySelectorAll(".rule .function")[step.rule];
    byId("current").replaceChildren(...code.cloneNode(true).childNodes);
    drawForest(roots, step.added);
  }

  const move = (distance) => show(slider.valueAsNumber + distance);
  byId("first").onclick = () => show(0);
  byId("back").onclick = () => move(-1);
  byId("forward").onclick = () => move(1);
  byId("last").onclick = () => show(last);
  slider.oninput = () => move(0);
  document.addEventListener("keydown", (event) => {
    const distance = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (!distance || event.altKey || event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    move(distance);
  });
  // `page.html#step-12` opens at that step.
  show(Number(/^#step-(\d+)$/.exec(location.hash)?.[1] ?? 1) - 1);
}
