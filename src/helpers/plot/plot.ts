import { checkOptions } from "../../runtime/arguments.ts";
import { captionOf, inFloat, needing } from "../../runtime/float.ts";
import { escapeTeX } from "../../runtime/forms/escape-tex.ts";
import type { Markup } from "../../runtime/markup.ts";
import { stringify } from "../../runtime/value.ts";
import { visibleLength } from "../../runtime/visible-text.ts";
import { colourDefinitions, isDrawn, plotsOf } from "./draw.ts";
import { type PlotOptions, rules } from "./options.ts";
import { type Placed, place } from "./place.ts";
import { isFilled, type PlotSeries, seriesOf } from "./series.ts";
import { type Axes, extentOf, nearLimits, withTicks } from "./ticks.ts";

export type { PlotOptions, PlotSeries };

const axesOf = ({ horizontal }: PlotOptions): Axes => (horizontal ? ["y", "x"] : ["x", "y"]);

/** How many bars stand side by side in one category. */
const barsAbreast = ({ series }: Placed, { stacked }: PlotOptions): number =>
  stacked ? 1 : series.filter(({ type }) => type === "bar").length;

function barOptions(placed: Placed, options: PlotOptions): string[] {
  const { series, names } = placed;
  if (!series.some(isFilled)) return [];
  const [along, up] = axesOf(options);
  const [least, most] = extentOf(series, 1);
  // Bars compare by their length, so the axis must reach zero.
  const zero = least >= 0 ? [`${up}min=0`] : most <= 0 ? [`${up}max=0`] : [];
  if (!names) return [...zero, "enlarge x limits=0.03"];
  const width = (0.75 / barsAbreast(placed, options)).toFixed(4);
  const limits = `${along}min=-0.6, ${along}max=${names.size - 0.4}`;
  const kind = `${up}bar${options.stacked ? " stacked" : "=0pt"}`;
  // pgfplots draws a stack from the last series to the first, which would put lines behind the bars.
  const order = options.stacked && !series.every(isFilled) ? ["reverse stacked plots=false"] : [];
  return [
    `${kind}, bar width=${width}, ${limits}`,
    ...zero,
    ...order,
    ...(options.horizontal ? ["y dir=reverse"] : []),
  ];
}

/** A horizontal bar's name of more characters than this runs over several lines. */
const LONG_NAME = 36;

/** The default size, and the source that it rests on. Horizontal bars need room for their names. */
function roomFor(placed: Placed, options: PlotOptions): { setup: string[]; size: string[] } {
  const { width = "0.9\\linewidth", height, horizontal } = options;
  const names = [...(placed.names?.values() ?? [])];
  if (!horizontal || names.length === 0) return { setup: [], size: [`width=${width}, height=${height ?? "6cm"}`] };
  const lines = Math.ceil(Math.max(...names.map(visibleLength)) / LONG_NAME);
  const rowHeight = Math.max(lines * 11 + 4, barsAbreast(placed, options) * 8);
  const needed = `min(\\textheight-4cm,max(6cm,${Math.min(45 + names.length * rowHeight, 2000)}pt))`;
  const measured = lines > 1 ? "\\hspace{16em}" : `\\shortstack{${names.map((name) => `{${name}}`).join("\\\\")}}`;
  return {
    setup: [
      `\\setbox0\\hbox{\\small${measured}}\\edef\\ejstexNames{\\the\\wd0}%`,
      ...(height ? [] : [`\\pgfmathsetlengthmacro\\ejstexHeight{${needed}}%`]),
    ],
    // pgfplots counts 45pt for the labels, whatever their width.
    size: [
      `width=${width}-\\ejstexNames+30pt, height=${height ?? "\\ejstexHeight"}`,
      ...(lines > 1 ? ["yticklabel style={text width=\\ejstexNames, align=flush right}"] : []),
    ],
  };
}

function axisOf(placed: Placed, ticks: string[], size: string[], options: PlotOptions): string[] {
  const labels = (["xlabel", "ylabel"] as const).filter((name) => options[name] !== undefined);
  // pgfplots drops the labels of an axis that has no points and no limits.
  const data = placed.series.some(isDrawn)
    ? [...ticks, ...barOptions(placed, options)]
    : ["xmin=0, xmax=1, ymin=0, ymax=1, xtick=\\empty, ytick=\\empty"];
  const longestName = Math.max(...placed.series.map(({ name = "" }) => visibleLength(name)));
  return [
    ...size,
    // Were one axis to shrink to the points within the other's limits, the rest would lie too far out for TeX.
    "unbounded coords=jump, clip limits=false",
    `axis lines*=left, tick align=outside, ${axesOf(options)[1]}majorgrids, grid style={black!12}`,
    "tick label style={font=\\small}",
    `legend columns=${Math.min(Math.max(Math.floor(72 / (longestName + 7)), 1), 4)}, legend cell align=left`,
    "legend style={at={(0.5,1.02)}, anchor=south, draw=none, fill=none, font=\\small, column sep=0.4em}",
    ...labels.map((name) => `${name}={{${stringify(options[name], `the ${name} of plot()`, escapeTeX)}}}`),
    ...data,
    ...(options.axis ? [options.axis.toString().trim()] : []),
  ];
}

/** A pgfplots figure of points, of a function, of a histogram, or of several such series by name. */
export function plot(
  data: PlotSeries | Record<string, PlotSeries> | Map<unknown, PlotSeries>,
  options: PlotOptions = {},
): Markup {
  checkOptions("plot()", options, rules);
  const caption = captionOf("plot()", options);
  const own = String(options.axis ?? "");
  const placed = nearLimits(place(seriesOf(data, options)), own, axesOf(options));
  const { series, ticks } = withTicks(placed, own, axesOf(options));
  const { setup, size } = roomFor(placed, options);
  const picture = [
    ...setup,
    // Plots side by side then have their x axes level.
    "\\begin{tikzpicture}[baseline]",
    // For this picture alone: without it, labels overlap the ticks and a bar's width cannot be in axis units.
    "\\pgfplotsset{compat=1.16}",
    ...colourDefinitions(series.length),
    `\\begin{axis}[${axisOf(placed, ticks, size, options).join(",\n  ")}]`,
    ...plotsOf(series, placed.names?.size ?? 0, options),
    "\\end{axis}",
    "\\end{tikzpicture}",
  ];
  return needing(["pgfplots"], caption ? inFloat("figure", [...picture, caption]) : picture);
}
