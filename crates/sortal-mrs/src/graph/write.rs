//! Writes a graph in the formats that pyDelphin reads: `dmrsjson` and `simpledmrs`, or `edsjson` and `eds`.

use std::fmt;

use serde_json::{Map, Value, json};
use sortal_text::Quoted;

use super::{Graph, GraphKind, GraphNode, Link};
use crate::NO_SPAN;

impl Link {
    /// Such as `ARG1/NEQ` in a DMRS, and `ARG1` in an EDS.
    pub fn label(&self) -> String {
        self.post.map_or_else(|| self.role.clone(), |post| format!("{}/{post}", self.role))
    }
}

impl Graph {
    pub fn to_json(&self) -> Value {
        match self.kind {
            GraphKind::Dmrs => self.dmrs_json(),
            GraphKind::Eds => self.eds_json(),
        }
    }

    fn dmrs_json(&self) -> Value {
        let id = |at: usize| Value::from(self.nodes[at].id.parse::<usize>().ok());
        let node = |(at, node): (usize, &GraphNode)| {
            let mut object = json!({"nodeid": id(at), "predicate": node.predicate});
            if let Some(sort) = &node.sort {
                object["sortinfo"] = properties(node);
                object["sortinfo"]["cvarsort"] = sort.as_str().into();
            }
            with_constant_and_span(object, node)
        };
        let link =
            |link: &Link| json!({"from": id(link.from), "to": id(link.to), "rargname": link.role, "post": link.post});
        let mut object = Map::new();
        object.extend(self.hook().map(|(key, at)| (key.to_owned(), id(at))));
        object.insert("nodes".to_owned(), self.nodes.iter().enumerate().map(node).collect());
        object.insert("links".to_owned(), self.links.iter().map(link).collect());
        object.into()
    }

    fn eds_json(&self) -> Value {
        let mut nodes = json!({});
        for node in &self.nodes {
            let mut object = json!({"label": node.predicate, "edges": {}, "lnk": {"from": -1, "to": -1}});
            if let Some(sort) = &node.sort {
                object["type"] = sort.as_str().into();
            }
            if !node.properties.is_empty() {
                object["properties"] = properties(node);
            }
            nodes[&node.id] = with_constant_and_span(object, node);
        }
        for link in &self.links {
            nodes[&self.nodes[link.from].id]["edges"][&link.role] = self.nodes[link.to].id.as_str().into();
        }
        let mut object = json!({"top": self.top.map(|top| self.nodes[top].id.as_str())});
        object["nodes"] = nodes;
        object
    }

    fn hook(&self) -> impl Iterator<Item = (&'static str, usize)> {
        [("top", self.top), ("index", self.index)].into_iter().filter_map(|(key, at)| Some((key, at?)))
    }

    fn write_dmrs(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("dmrs {\n")?;
        let hook: Vec<_> = self.hook().map(|(key, at)| format!("{key}={}", self.nodes[at].id)).collect();
        if !hook.is_empty() {
            writeln!(out, "  [{}]", hook.join(" "))?;
        }
        for node in &self.nodes {
            write!(out, "  {} [{}", node.id, heading(node))?;
            node.sort.iter().try_for_each(|sort| write!(out, " {sort}"))?;
            node.properties.iter().try_for_each(|(name, value)| write!(out, " {name}={value}"))?;
            out.write_str("];\n")?;
        }
        for link in &self.links {
            writeln!(out, "  {}:{} -> {};", self.nodes[link.from].id, link.label(), self.nodes[link.to].id)?;
        }
        out.write_str("}")
    }

    fn write_eds(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(out, "{{{}:", self.top.map_or("", |top| &self.nodes[top].id))?;
        let mut edges = vec![Vec::new(); self.nodes.len()];
        self.links.iter().for_each(|link| edges[link.from].push(format!("{} {}", link.role, self.nodes[link.to].id)));
        for (node, edges) in self.nodes.iter().zip(edges) {
            write!(out, " {}:{}", node.id, heading(node))?;
            if let Some(sort) = &node.sort {
                let properties = Vec::from_iter(node.properties.iter().map(|(name, value)| format!(" {name} {value}")));
                write!(out, "{{{sort}{}}}", properties.join(","))?;
            }
            writeln!(out, "[{}]", edges.join(", "))?;
        }
        out.write_str("}")
    }
}

impl fmt::Display for Graph {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.kind {
            GraphKind::Dmrs => self.write_dmrs(out),
            GraphKind::Eds => self.write_eds(out),
        }
    }
}

/// Such as `named<0:3>("Kim")`.
fn heading(node: &GraphNode) -> String {
    let span = span(node).map(|(from, to)| format!("<{from}:{to}>")).unwrap_or_default();
    let constant = node.constant.as_ref().map(|text| format!("({})", Quoted(text))).unwrap_or_default();
    format!("{}{span}{constant}", node.predicate)
}

fn span(node: &GraphNode) -> Option<(i64, i64)> {
    Some(node.written_span).filter(|&span| span != NO_SPAN)
}

fn properties(node: &GraphNode) -> Value {
    node.properties.iter().map(|(name, value)| (name.as_str(), value.as_str())).collect()
}

fn with_constant_and_span(mut object: Value, node: &GraphNode) -> Value {
    if let Some(constant) = &node.constant {
        object["carg"] = constant.as_str().into();
    }
    if let Some((from, to)) = span(node) {
        object["lnk"] = json!({"from": from, "to": to});
    }
    object
}
