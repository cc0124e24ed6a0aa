import { HermiteOutput, OwnOutput, type DenseOutput } from "./dense-output.js";
import type { Kernel, Scheme } from "./kernel.js";
import type { Settings } from "./options.js";
import { PacedControl, StepControl } from "./step-control.js";
import { StepDoubling } from "./step-doubling.js";
import { StiffOutput } from "./stiff-output.js";

/** A scheme at work: its kernel, its step size and its output. */
export class Engine {
  readonly scheme: Scheme;
  /** Gives an error estimate, if the run is adaptive. */
  readonly kernel: Kernel;
  /** The kernel as it was emitted. */
  readonly own: Kernel;
  readonly control: StepControl;
  private readonly settings: Settings;
  private dense: DenseOutput | undefined;

  constructor(scheme: Scheme, settings: Settings) {
    this.scheme = scheme;
    this.settings = settings;
    this.own = scheme.createKernel(settings);
    this.kernel = this.withEstimate(this.own);
    const { pacer } = this.own;
    this.control = pacer ? new PacedControl(settings, scheme, pacer) : new StepControl(settings, scheme);
  }

  get output(): DenseOutput {
    return (this.dense ??= this.createOutput());
  }

  private createOutput(): DenseOutput {
    const { scheme, settings, kernel } = this;
    const isImplicit = scheme.stabilityLimit === undefined;
    if (kernel.pacer || (!isImplicit && kernel === this.own && kernel.interpolate)) return new OwnOutput(kernel);
    const helper = isImplicit || kernel.hasHistory ? this.withEstimate(scheme.createKernel(settings)) : kernel;
    return isImplicit
      ? new StiffOutput(kernel, helper, settings, scheme.order)
      : new HermiteOutput(helper, settings.size, scheme.order);
  }

  private withEstimate(kernel: Kernel): Kernel {
    const { hasFixedSteps, size } = this.settings;
    return hasFixedSteps || this.scheme.estimateOrder !== undefined ? kernel : new StepDoubling(kernel, size);
  }
}
