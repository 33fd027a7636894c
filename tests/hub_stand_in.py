"""Enough of the Hub's HTTP interface, on loopback, to push and fetch checkpoints and data sets."""

import base64
import hashlib
import json
import re
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import PurePosixPath
from urllib.parse import parse_qs, unquote, urlsplit

_API = re.compile(r"/api/(models|datasets)/([^/]+/[^/]+)(?:/([\w-]+)(?:/[^/]+(?:/(.*))?)?)?")
_FILE = re.compile(r"/(datasets/)?([^/]+/[^/]+)/resolve/[^/]+/(.+)")


def _digest(data):
    return hashlib.sha1(data).hexdigest()


class Repository(dict):
    """Files by path."""

    @property
    def commit(self):
        return _digest(repr(sorted((path, _digest(data)) for path, data in self.items())).encode())

    def entries(self):
        folders = {str(folder) for path in self for folder in PurePosixPath(path).parents[:-1]}
        files = [{"type": "file", "path": p, "size": len(d), "oid": _digest(d)} for p, d in self.items()]
        return files + [{"type": "directory", "path": folder, "oid": self.commit} for folder in folders]


class _Handler(BaseHTTPRequestHandler):
    def log_message(self, *_):
        pass

    def reply(self, body, status=200, **headers):
        data = body if isinstance(body, bytes) else json.dumps(body).encode()
        self.send_response(status)
        for name, value in {"Content_Length": len(data), **headers}.items():
            self.send_header(name.replace("_", "-"), str(value))
        self.end_headers()
        if self.command != "HEAD":
            self.wfile.write(data)

    def missing(self, code):
        self.reply({"error": code}, 404, X_Error_Code=code)

    def send_file(self, repository, path):
        if path not in repository:
            return self.missing("EntryNotFound")
        data, headers = repository[path], {"X_Repo_Commit": repository.commit}
        if span := re.fullmatch(r"bytes=(\d+)-(\d*)", self.headers.get("Range", "")):
            return self.reply(data[int(span[1]) : int(span[2] or len(data)) + 1], 206, **headers)
        return self.reply(data, ETag=f'"{_digest(data)}"', **headers)

    def answer(self, repository, name, action, folder, body):
        if action == "preupload":
            files = json.loads(body)["files"]
            modes = [
                "lfs" if file["path"].endswith((".parquet", ".safetensors")) else "regular" for file in files
            ]
            return {
                "files": [
                    {**f, "uploadMode": m, "shouldIgnore": False} for f, m in zip(files, modes, strict=True)
                ]
            }
        if action == "commit":
            for line in map(json.loads, body.splitlines()):
                if line["key"] == "file":
                    repository[line["value"]["path"]] = base64.b64decode(line["value"]["content"])
                elif line["key"] == "lfsFile":
                    repository[line["value"]["path"]] = self.server.large_files[line["value"]["oid"]]
            url = f"{self.server.address}/{name}/commit/{repository.commit}"
            return {"commitUrl": url, "commitOid": repository.commit}
        if action == "tree":
            is_deep = "recursive=true" in self.path.lower()
            inside = [e for e in repository.entries() if e["path"].startswith(f"{folder}/" if folder else "")]
            return [e for e in inside if is_deep or "/" not in e["path"][len(folder or "") + 1 :]]
        if action == "paths-info":
            return [
                entry for entry in repository.entries() if entry["path"] in parse_qs(body.decode())["paths"]
            ]
        if action in ("commits", "discussions"):
            return [] if action == "commits" else {"discussions": [], "count": 0, "start": 0}
        return {
            "id": name,
            "sha": repository.commit,
            "siblings": [{"rfilename": path} for path in repository],
        }

    def handle_any(self):
        path, repositories = unquote(urlsplit(self.path).path), self.server.repositories
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        if path == "/api/repos/create":
            asked = json.loads(body)
            name, kind = f"{asked['organization']}/{asked['name']}", f"{asked.get('type') or 'model'}s"
            repositories.setdefault((kind, name), Repository())
            return self.reply({"url": f"{self.server.address}/{'datasets/' * (kind == 'datasets')}{name}"})
        if path.endswith("/info/lfs/objects/batch"):
            objects = json.loads(body)["objects"]
            for each in objects:
                each["actions"] = {"upload": {"href": f"{self.server.address}/lfs/{each['oid']}"}}
            return self.reply({"objects": objects})
        if path.startswith("/lfs/"):
            self.server.large_files[path.removeprefix("/lfs/")] = body
            return self.reply({})
        if path == "/api/validate-yaml":
            return self.reply({})
        if (api := _API.fullmatch(path)) and (api[1], api[2]) in repositories:
            if api[4] and not any(path.startswith(f"{api[4]}/") for path in repositories[api[1], api[2]]):
                return self.missing("EntryNotFound")
            return self.reply(self.answer(repositories[api[1], api[2]], api[2], api[3], api[4], body))
        if (file := _FILE.fullmatch(path)) and (
            key := ("datasets" if file[1] else "models", file[2])
        ) in repositories:
            return self.send_file(repositories[key], file[3])
        return self.missing("RepoNotFound")

    do_GET = do_HEAD = do_POST = do_PUT = handle_any


class HubStandIn(ThreadingHTTPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.address, self.repositories = f"http://127.0.0.1:{self.server_port}", {}
        self.large_files = {}
