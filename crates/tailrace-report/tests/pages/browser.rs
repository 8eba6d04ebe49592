//! Just enough of the DevTools protocol, over a pipe, to open a page and use it.

use std::io::{BufRead, BufReader, Write};
use std::os::unix::fs::MetadataExt;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use serde_json::{Value, json};
use tempfile::TempDir;

const FLAGS: &str = "--headless --disable-gpu --disable-quic --no-first-run --disable-sync \
    --disable-background-networking --disable-component-update --remote-debugging-pipe \
    --window-size=1400,1000";

pub struct Browser {
    process: Child,
    messages: Receiver<Value>,
    folder: TempDir,
    session: Option<Value>,
    calls: u64,
    /// Console messages, uncaught exceptions, refused requests and dialogs.
    complaints: Vec<Value>,
}

fn find_chromium() -> Option<PathBuf> {
    let names = ["chromium", "chromium-browser", "google-chrome"];
    let folders: Vec<_> = std::env::split_paths(&std::env::var_os("PATH")?).collect();
    let mut paths = folders.iter().flat_map(|folder| names.map(|name| folder.join(name)));
    paths.find(|path| path.is_file())
}

impl Browser {
    /// `None`, having said that the test is skipped, if there is no Chromium on the PATH.
    pub fn start() -> Option<Self> {
        let Some(chromium) = find_chromium() else {
            assert!(std::env::var("CI").as_deref() != Ok("true"), "no Chromium on the PATH");
            // Unlike `eprintln!`, this is not captured.
            let _ = writeln!(std::io::stderr(), "skipped: no Chromium on the PATH");
            return None;
        };
        let folder = tempfile::tempdir().unwrap();
        // Chromium does not start as root with its sandbox.
        let is_root = folder.path().metadata().unwrap().uid() == 0;
        // It reads commands from descriptor 3 and answers on 4.
        let mut process = Command::new("sh")
            .args(["-c", r#"exec "$0" "$@" 3<&0 4>&1 >/dev/null 2>&1"#])
            .arg(chromium)
            .args(FLAGS.split_whitespace())
            .args(is_root.then_some("--no-sandbox"))
            .arg(format!("--user-data-dir={}", folder.path().join("profile").display()))
            .arg("about:blank")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let answers = BufReader::new(process.stdout.take().unwrap());
        let (sender, messages) = channel();
        std::thread::spawn(move || {
            let mut answers = answers.split(0).map_while(Result::ok);
            answers.try_for_each(|bytes| sender.send(serde_json::from_slice(&bytes).ok()?).ok())
        });
        let (session, calls, complaints) = (None, 0, Vec::new());
        let mut browser = Self { process, messages, folder, session, calls, complaints };
        let target = browser.call("Target.createTarget", json!({"url": "about:blank"}));
        let attach = json!({"targetId": target["targetId"], "flatten": true});
        browser.session = Some(browser.call("Target.attachToTarget", attach)["sessionId"].take());
        for domain in ["Runtime.enable", "Log.enable", "Page.enable"] {
            browser.call(domain, json!({}));
        }
        Some(browser)
    }

    fn send(&mut self, method: &str, params: Value) -> std::io::Result<()> {
        self.calls += 1;
        let mut message = json!({"id": self.calls, "method": method, "params": params});
        if let Some(session) = &self.session {
            message["sessionId"] = session.clone();
        }
        write!(self.process.stdin.as_ref().unwrap(), "{message}\0")
    }

    fn wait_for(&mut self, wanted: impl Fn(&Value) -> bool) -> Value {
        loop {
            let message = self.messages.recv_timeout(Duration::from_secs(120));
            let message = message.expect("Chromium should answer");
            match message["method"].as_str() {
                _ if wanted(&message) => return message,
                Some("Page.javascriptDialogOpening") => panic!("a dialog opened: {message}"),
                Some("Runtime.exceptionThrown" | "Runtime.consoleAPICalled" | "Log.entryAdded") => {
                    self.complaints.push(message);
                }
                _ => {}
            }
        }
    }

    fn call(&mut self, method: &str, params: Value) -> Value {
        self.send(method, params).unwrap();
        let id = self.calls;
        let mut answer = self.wait_for(|message| message["id"] == id);
        assert!(answer["error"].is_null(), "{method}: {answer}");
        answer["result"].take()
    }

    /// Opens `html` from a file, as a user would.
    pub fn open(&mut self, html: &str) {
        let path = self.folder.path().join(format!("{}.html", self.calls));
        std::fs::write(&path, html).unwrap();
        let url = format!("file://{}", path.display());
        self.send("Page.navigate", json!({ "url": url })).unwrap();
        self.wait_for(|message| message["method"] == "Page.loadEventFired");
        self.eval("null");
    }

    /// The value of a JavaScript expression, once the page has been drawn. Fails if the page has
    /// put anything on the console.
    #[track_caller]
    pub fn eval(&mut self, expression: &str) -> Value {
        let frame = "new Promise(requestAnimationFrame)";
        let code = format!("{frame}.then(() => {frame}).then(() => ({expression}))");
        let params = json!({"expression": code, "awaitPromise": true, "returnByValue": true});
        let mut answer = self.call("Runtime.evaluate", params);
        assert!(answer["exceptionDetails"].is_null(), "{expression}: {answer}");
        assert!(self.complaints.is_empty(), "{:#?}", self.complaints);
        answer["result"]["value"].take()
    }

    /// Makes the window so many pixels wide, as on a phone.
    pub fn set_width(&mut self, width: u32) {
        let screen =
            json!({"width": width, "height": 740, "deviceScaleFactor": 1, "mobile": false});
        self.call("Emulation.setDeviceMetricsOverride", screen);
    }

    /// The start of each element that passes the window's edge or has to be scrolled sideways.
    #[track_caller]
    pub fn cut_off(&mut self) -> Vec<String> {
        let found = self.eval(
            "[...document.querySelectorAll('body *')]
                .filter(node => node.getBoundingClientRect().right > innerWidth + 1
                    || (node.matches('.card, .scroll, .basin, nav') && node.scrollWidth > node.clientWidth + 1))
                .map(node => node.outerHTML.slice(0, 80))",
        );
        serde_json::from_value(found).unwrap()
    }

    /// The visible text of the first element that matches `selector`.
    #[track_caller]
    pub fn text(&mut self, selector: &str) -> String {
        let text = self.eval(&format!("document.querySelector({selector:?}).innerText"));
        text.as_str().unwrap().to_owned()
    }

    /// The cells of each row of the table within `selector`.
    #[track_caller]
    pub fn rows(&mut self, selector: &str) -> Vec<Vec<String>> {
        let rows = self.eval(&format!(
            "[...document.querySelectorAll({:?})].map(row => [...row.cells].map(cell => cell.textContent))",
            format!("{selector} tbody tr")
        ));
        serde_json::from_value(rows).unwrap()
    }

    /// Moves the mouse to the middle of the first element that matches `selector`.
    #[track_caller]
    pub fn hover(&mut self, selector: &str) -> Value {
        let mut point = self.eval(&format!(
            "(node => {{
                node.scrollIntoView({{block: 'center'}});
                const box = node.getBoundingClientRect();
                return {{x: box.x + box.width / 2, y: box.y + box.height / 2}};
            }})(document.querySelector({selector:?}))"
        ));
        self.eval("null");
        point["type"] = json!("mouseMoved");
        self.call("Input.dispatchMouseEvent", point.clone());
        point
    }

    /// Clicks there.
    #[track_caller]
    pub fn click(&mut self, selector: &str) {
        let mut event = self.hover(selector);
        (event["button"], event["clickCount"]) = (json!("left"), json!(1));
        for kind in ["mousePressed", "mouseReleased"] {
            event["type"] = json!(kind);
            self.call("Input.dispatchMouseEvent", event.clone());
        }
    }

    /// For each chart within `selector`, how many of its pixels are coloured: axes and grids are
    /// grey, so these are data.
    #[track_caller]
    pub fn inked(&mut self, selector: &str) -> Vec<u64> {
        let counts = self.eval(&format!(
            "[...document.querySelectorAll({:?})].map(plot => {{
                const canvas = plot.querySelector('canvas');
                const copy = new OffscreenCanvas(canvas.width, canvas.height).getContext('2d');
                copy.drawImage(canvas, 0, 0);
                const pixels = copy.getImageData(0, 0, canvas.width, canvas.height).data;
                let count = 0;
                for (let i = 0; i < pixels.length; i += 4) {{
                    const [r, g, b, alpha] = [pixels[i], pixels[i + 1], pixels[i + 2], pixels[i + 3]];
                    count += alpha > 128 && Math.max(r, g, b) - Math.min(r, g, b) > 55;
                }}
                return count;
            }})",
            format!("{selector} .plot")
        ));
        serde_json::from_value(counts).unwrap()
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        self.session = None;
        let _ = self.send("Browser.close", json!({}));
        // The pipe closes when it has gone; kill it only if it lingers.
        while self.messages.recv_timeout(Duration::from_secs(10)).is_ok() {}
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}
