/** Told of long work as it goes. */
export type Progress = (task: string, done: number, total: number) => void;
