import { createStepper } from "../lorenz.ode";

const TIME_FOR_A_LINE = 0.004;
const LINES_IN_A_FRAME = 6;
const LINES_KEPT = 6000;

const [canvas, slider, output] = ["canvas", "input", "output"].map((name) => document.querySelector(name));
const pen = canvas.getContext("2d");
pen.setTransform(16, 0, 0, -16, canvas.width / 2, canvas.height);
Object.assign(pen, { strokeStyle: "#56b4e9", lineWidth: 0.08 });

const lorenz = createStepper({ parameters: { rho: slider.valueAsNumber } });
slider.addEventListener("input", () => lorenz.setParameters({ rho: slider.valueAsNumber }));
const trail = [];

function drawFrame() {
  for (let line = 0; line < LINES_IN_A_FRAME; line++) {
    lorenz.advance(TIME_FOR_A_LINE);
    trail.push([lorenz.y[0], lorenz.y[2]]);
  }
  trail.splice(0, trail.length - LINES_KEPT);
  pen.clearRect(-40, 0, 80, 70);
  pen.beginPath();
  for (const [x, z] of trail) pen.lineTo(x, z);
  pen.stroke();
  output.value = `ρ = ${slider.value}, t = ${lorenz.t.toFixed(2)}, z = ${lorenz.y[2].toFixed(2)}`;
  requestAnimationFrame(drawFrame);
}
drawFrame();
