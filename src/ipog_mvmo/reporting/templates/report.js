const samples = JSON.parse(document.getElementById("samples").textContent);
const dialog = document.getElementById("runs");

function showRuns(sample) {
  document.getElementById("runs-title").textContent = sample.title;
  document.getElementById("runs-note").textContent = `Runs: ${sample.seeds.length}. ${sample.remark}`;
  const body = dialog.querySelector("tbody");
  body.replaceChildren();
  sample.seeds.forEach((seed, run) => {
    const row = body.insertRow();
    row.insertCell().textContent = seed;
    row.insertCell().textContent = sample.errors[run];
    row.insertCell().textContent = sample.evaluations[run]?.toLocaleString("en") ?? "not given";
    const command = row.insertCell();
    command.className = sample.command ? "l command" : "l";
    command.textContent = sample.command ? `${sample.command} ${seed}` : "Imported: run elsewhere";
  });
  dialog.showModal();
  dialog.scrollTop = 0;
}

function unfold(hash) {
  const target = document.getElementById(hash.slice(1));
  if (target instanceof HTMLDetailsElement) target.open = true;
}

document.addEventListener("click", ({ target }) => {
  const cell = target.closest("[data-sample]");
  if (cell) showRuns(samples[cell.dataset.sample]);
  if (target.hash) unfold(target.hash);
});
addEventListener("hashchange", () => unfold(location.hash));
unfold(location.hash);
