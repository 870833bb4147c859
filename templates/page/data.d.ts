// What crates/qra-page/src/data.rs writes.

type Point = [number, number];
type Region = "broadly_acceptable" | "alarp" | "intense_scrutiny" | "unacceptable";

interface Page {
  title: string;
  client: string | null;
  date: string;
  isIssued: boolean;
  isGeographic: boolean;
  hasProgramme: boolean;
  currency: string | null;
  columns: [heading: string, isGrouped: boolean][];
  verdicts: { name: string; region: Region | null }[];
  notes: string[];
  background: Point[][];
  slopes: Slope[];
}

/** One that was not assessed has only the first five. */
interface Slope {
  id: string;
  verdict: number;
  notes: number[];
  at: Point | null;
  cells: string[];
  rank?: number;
  name?: string | null;
  model?: string;
  pll?: number;
  mean?: number;
  individual?: number | null;
  caveat?: string;
  after?: string;
  folder?: string;
  work?: { option: string; capital: number; saved: number; year: number | null; isDisproportionate: boolean };
}

interface Column {
  heading: string;
  /** What it is sorted by. */
  value: (slope: Slope) => string | number | null | undefined;
  /** How a number is written. */
  write?: (value: number) => string;
  isFiltered?: boolean;
}
