// Files and folders that are chosen or dropped.

import { button, input } from "./dom";
import type { Chosen } from "./messages";

type Files = Chosen["files"];

export const EXAMPLE: Chosen = {
  id: 0,
  title: "The fundamental band of carbon monoxide",
  files: [],
  named: [],
};
let choices = 0;

async function filesIn(entry: FileSystemEntry): Promise<Files> {
  if (entry.isFile) {
    const file = await new Promise<File>((resolve, reject) =>
      (entry as FileSystemFileEntry).file(resolve, reject),
    );
    return [{ path: entry.fullPath.slice(1), file }];
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const files: Files = [];
  for (;;) {
    const some = await new Promise<FileSystemEntry[]>((resolve, reject) =>
      reader.readEntries(resolve, reject),
    );
    if (some.length === 0) return files;
    for (const inner of some) files.push(...(await filesIn(inner)));
  }
}

async function dropped({ items }: DataTransfer): Promise<Files> {
  const each = [...items].map((item) => {
    const [entry, file] = [item.webkitGetAsEntry(), item.getAsFile()];
    if (entry?.isDirectory) return filesIn(entry);
    return file ? [{ path: file.name, file }] : [];
  });
  return (await Promise.all(each)).flat();
}

export function listenForFiles(
  take: (chosen: Chosen) => void,
  fail: (error: unknown) => void,
): void {
  const give = (files: Files) => {
    const named = [...new Set(files.map(({ path }) => path.split("/")[0] ?? path))].sort();
    const more = named.length > 3 ? ` and ${named.length - 3} more` : "";
    const title = named.slice(0, 3).join(", ") + more;
    if (files.length > 0) take({ id: ++choices, title, files, named });
  };
  for (const id of ["files", "folder"]) {
    const picker = input(id);
    button(`choose-${id}`).onclick = () => picker.click();
    picker.onchange = () => {
      give(
        [...(picker.files ?? [])].map((file) => ({
          path: file.webkitRelativePath || file.name,
          file,
        })),
      );
      // So that the same file can be chosen again once it is mended.
      picker.value = "";
    };
  }
  button("example").onclick = () => take(EXAMPLE);

  const hasFiles = (event: DragEvent) => event.dataTransfer?.types.includes("Files") ?? false;
  const mark = (isOver: boolean) => document.body.classList.toggle("dropping", isOver);
  document.ondragover = (event) => {
    if (mark(hasFiles(event))) event.preventDefault();
  };
  document.ondragleave = () => void mark(false);
  document.ondrop = (event) => {
    mark(false);
    if (!event.dataTransfer || !hasFiles(event)) return;
    event.preventDefault();
    dropped(event.dataTransfer).then(give, fail);
  };
}
