for (const button of document.querySelectorAll("figure button")) {
  button.addEventListener("click", () => {
    const svg = button.closest("figure").querySelector("svg");
    const link = document.createElement("a");
    link.href = URL.createObjectURL(new Blob([new XMLSerializer().serializeToString(svg)], { type: "image/svg+xml" }));
    link.download = svg.id + ".svg";
    link.click();
  });
}
