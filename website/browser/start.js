// JupyterLite loads this in place of Pyodide, in the kernel's worker. It starts Pyodide and installs the
// libraries itself, because Pyodide and micropip would fetch all that a library might ever need.
import plan from "./plan.js"; // written by website/build.py

const here = (path) => new URL(path, import.meta.url).href;
let failed = false;

// To progress.js. Downloads that go on after a failure must not hide it.
function report(progress) {
  if (!failed) postMessage({ progress });
}

export async function loadPyodide(options) {
  try {
    const pyodide = await start(options);
    report(null);
    return pyodide;
  } catch (error) {
    const text = `Python could not start. Check your connection, and reload this page. (${error.message})`;
    report({ text, failed: true });
    failed = true;
    throw error;
  }
}

async function start(options) {
  report({ text: "Step 1 of 3: downloading Python…" });
  const indexURL = here(plan.pyodide);
  const [runtime, lock, importer] = await Promise.all([
    import(`${indexURL}pyodide.mjs`),
    get(`${indexURL}pyodide-lock.json`).then((response) => response.json()),
    get(here("on_demand.py")).then((response) => response.text()),
  ]);
  const libraries = findLibraries(lock, indexURL);
  const [pyodide] = await Promise.all([
    runtime.loadPyodide({ ...options, indexURL, packages: [], lockFileContents: lock, packageBaseUrl: indexURL }),
    downloadAll(libraries.filter(({ name }) => !plan.downloadOnImport.includes(name))),
  ]);

  // Or else an import in a cell would make Pyodide load the library again, with all that it depends on.
  for (const { name } of libraries) pyodide.loadedPackages[lock.packages[name]?.name ?? name] = "default channel";
  const first = libraries.filter(({ name, wheel }) => wheel && !plan.installOnImport.includes(name));
  first.forEach((library, done) => {
    report({ text: `Step 2 of 3: installing ${library.name}…`, done, total: first.length });
    install(pyodide, library);
  });
  const later = new Map(libraries.filter((each) => !first.includes(each)).map((each) => [each.name, each]));
  const modules = Object.fromEntries([...later].flatMap(([name, { modules }]) => modules.map((each) => [each, name])));
  const globals = pyodide.toPy({ __name__: "on_demand" });
  pyodide.runPython(importer, { globals, filename: "on_demand.py" });
  globals.get("enable")(pyodide.toPy(modules), (name) => installForCell(pyodide, later.get(name)));

  plan.imports.forEach(([module, what], done) => {
    report({ text: `Step 3 of 3: importing ${what}…`, done, total: plan.imports.length });
    pyodide.runPython(`import ${module}`, { globals });
  });
  pyodide.runPython("pyodide_kernel.ipython_shell.Completer.use_jedi = False", { globals }); // Tab works without it
  return pyodide;
}

// Those of the site, and those of Pyodide with what they depend on. Each has a name, a url and its modules.
function findLibraries(lock, indexURL) {
  const found = new Map(plan.wheels.map(({ name, path, modules }) => [name, { name, url: here(path), modules }]));
  const wanted = [...plan.fromPyodide];
  for (const each of wanted) {
    const name = each.toLowerCase().replaceAll("_", "-");
    if (found.has(name) || plan.leftOut.includes(name)) continue;
    const { file_name, imports, depends } = lock.packages[name];
    found.set(name, { name, url: new URL(file_name, indexURL).href, modules: imports });
    wanted.push(...depends);
  }
  return [...found.values()];
}

async function get(url) {
  const response = await fetch(url);
  if (!response.ok) throw new Error(`${url}: ${response.status} ${response.statusText}`);
  return response;
}

// Gives each library its `wheel`.
async function downloadAll(libraries) {
  let [done, bytes] = [0, 0];
  const counter = {
    transform(chunk, stream) {
      bytes += chunk.length;
      const text = `Step 1 of 3: downloading the libraries, ${(bytes / 1e6).toFixed(0)} MB so far…`;
      report({ text, done, total: libraries.length });
      stream.enqueue(chunk);
    },
  };
  await Promise.all(
    libraries.map(async (library) => {
      const counted = (await get(library.url)).body.pipeThrough(new TransformStream(counter));
      library.wheel = await new Response(counted).arrayBuffer();
      done += 1;
    }),
  );
  report({ text: "Step 2 of 3: starting Python…" });
}

// An import cannot wait for a promise, so this request blocks. Returns null if it fails.
function downloadNow(url) {
  const request = new XMLHttpRequest();
  request.open("GET", url, false);
  request.responseType = "arraybuffer";
  try {
    request.send();
  } catch {
    return null;
  }
  return request.status === 200 ? request.response : null;
}

function install(pyodide, library) {
  const extractDir = pyodide.runPython("__import__('site').getsitepackages()[0]");
  pyodide.unpackArchive(library.wheel, "wheel", { extractDir });
  delete library.wheel; // to free its memory
}

// Returns whether the library could be had.
function installForCell(pyodide, library) {
  setTimeout(report, 0, null); // which happens once the cell has ended
  if (!library.wheel) {
    report({ text: `Downloading ${library.name}, which this cell needs…` });
    library.wheel = downloadNow(library.url);
    if (!library.wheel) return false;
  }
  report({ text: `Importing ${library.name}, and going on with the cell…` });
  install(pyodide, library);
  return true;
}
