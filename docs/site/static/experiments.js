// An experiment has a frame for each way to move a few controls, with the others at their start.
function wake(form) {
  const pictures = form.querySelectorAll("img");
  const status = form.querySelector("[role=status]");
  const controls = [...form.querySelectorAll("[data-start]")];
  const fresh = form.querySelector("button");
  let moved = []; // the latest first

  function show(latest) {
    moved = [...new Set([latest, ...moved])]
      .filter((control) => control.value !== control.dataset.start)
      .slice(0, Number(form.dataset.together));
    const names = [];
    for (const control of controls) {
      if (moved.includes(control)) names.push(`${control.name}-${control.value}`);
      else control.value = control.dataset.start;
      if (control.type === "range") {
        const label = control.dataset.labels.split("|")[control.value];
        control.nextElementSibling.textContent = label;
        control.setAttribute("aria-valuetext", label);
      }
    }
    const address = `${form.dataset.frames}/${names.join(".") || "start"}.webp`;
    for (const picture of pictures) {
      if (picture.getAttribute("src") === address) continue;
      // Until its frame arrives, the old picture would disagree with the controls.
      picture.style.visibility = "hidden";
      picture.src = address;
    }
  }

  for (const picture of pictures) {
    picture.onload = () => {
      picture.style.visibility = "";
      status.textContent = "";
    };
    picture.onerror = () => (status.textContent = "This picture could not be loaded.");
  }
  form.oninput = ({ target }) => show(target);
  form.onsubmit = () => false;
  fresh?.addEventListener("click", () => {
    fresh.value = (Number(fresh.value) + 1) % (Number(fresh.dataset.samples) + 1);
    show(fresh);
  });
  show(controls[0]);
  form.querySelector("fieldset").disabled = false;
}

addEventListener("DOMContentLoaded", () => {
  // On a phone, the style sheet shows a picture's left half and this copy's right half.
  for (const picture of document.querySelectorAll(".halves img")) {
    picture.after(Object.assign(picture.cloneNode(), { ariaHidden: "true" }));
  }
  document.querySelectorAll(".experiment").forEach(wake);
});
