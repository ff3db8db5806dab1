//! Pictures of graphs: DOT for Graphviz, and SVG laid out here.

use std::fmt::Write;

use layout::core::base::Orientation;
use layout::core::format::{ClipHandle, RenderBackend};
use layout::core::geometry::Point;
use layout::core::style::StyleAttr;
use layout::std_shapes::shapes::{Arrow, Element, ShapeKind};
use layout::topo::layout::VisualGraph;
use petgraph::dot::{Config, Dot};
use petgraph::graph::{DiGraph, NodeIndex};
use unicode_width::UnicodeWidthStr;

use super::Failure;
use crate::display::visible;

/// Laying out takes more than linear time, and larger pictures cannot be read anyway.
const SVG_VERTEX_LIMIT: usize = 300;
const SVG_ARC_LIMIT: usize = 600;
const FONT_SIZE: f64 = 15.0;
const CHARACTER_WIDTH: f64 = 0.61 * FONT_SIZE;
const MARGIN: f64 = 12.0;
const LOOP_WIDTH: f64 = 20.0;

pub(super) struct Drawing {
    pub(super) vertices: Vec<Vertex>,
    /// The ends and label of each arc.
    pub(super) arcs: Vec<(u32, u32, String)>,
    /// Left to right, and not top to bottom.
    pub(super) is_sideways: bool,
}

pub(super) struct Vertex {
    pub(super) label: String,
    pub(super) is_initial: bool,
    pub(super) is_accepting: bool,
}

impl Drawing {
    pub(super) fn to_dot(&self) -> String {
        let label = |text: &str| {
            // Graphviz also reads character entities in labels.
            let escaped =
                visible(text).replace('\\', r"\\").replace('"', "\\\"").replace('&', "&amp;");
            format!("label = \"{escaped}\" ")
        };
        let mut graph = DiGraph::new();
        for vertex in &self.vertices {
            graph.add_node(
                label(&vertex.label) + if vertex.is_accepting { "peripheries = 2 " } else { "" },
            );
        }
        for (from, to, text) in &self.arcs {
            graph.add_edge(
                (*from).into(),
                (*to).into(),
                if text.is_empty() { String::new() } else { label(text) },
            );
        }
        for (index, _) in self.vertices.iter().enumerate().filter(|vertex| vertex.1.is_initial) {
            let entry = graph.add_node("shape = point ".to_owned());
            graph.add_edge(entry, NodeIndex::new(index), String::new());
        }
        let config = [Config::NodeNoLabel, Config::EdgeNoLabel, Config::GraphContentOnly];
        let body = Dot::with_attr_getters(
            &graph,
            &config,
            &|_, arc| arc.weight().clone(),
            &|_, vertex| vertex.1.clone(),
        )
        .to_string();
        let layout =
            if self.is_sideways { "    rankdir = LR\n    node [ shape = circle ]\n" } else { "" };
        format!("digraph {{\n{layout}{body}}}\n")
    }

    pub(super) fn to_svg(&self) -> Result<String, Failure> {
        let (vertices, arcs) = (self.vertices.len(), self.arcs.len());
        if vertices > SVG_VERTEX_LIMIT || arcs > SVG_ARC_LIMIT {
            return Err(Failure::new(format_args!(
                "{vertices} vertices and {arcs} arcs are too many to draw (the limits are {SVG_VERTEX_LIMIT} and {SVG_ARC_LIMIT}); use --format dot"
            )));
        }
        let orientation =
            if self.is_sideways { Orientation::LeftToRight } else { Orientation::TopToBottom };
        let mut graph = VisualGraph::new(orientation);
        let mut add = |shape, width, height| {
            graph.add_node(Element::create(
                shape,
                StyleAttr::simple(),
                orientation,
                Point::new(width, height),
            ))
        };
        let (mut handles, mut entries) = (Vec::new(), Vec::new());
        for vertex in &self.vertices {
            let label = visible(&vertex.label);
            let shape = if vertex.is_accepting {
                ShapeKind::new_double_circle
            } else {
                ShapeKind::new_circle
            };
            let handle = add(shape(&label), (text_width(&label) + 22.0).max(44.0), 44.0);
            entries.extend(
                vertex.is_initial.then(|| (add(ShapeKind::new_circle(""), 5.0, 5.0), handle)),
            );
            handles.push(handle);
        }
        entries
            .into_iter()
            .for_each(|(entry, start)| graph.add_edge(Arrow::simple(""), entry, start));
        for (from, to, label) in &self.arcs {
            graph.add_edge(
                Arrow::simple(&visible(label)),
                handles[*from as usize],
                handles[*to as usize],
            );
        }
        let mut canvas = Canvas::default();
        if vertices > 0 {
            graph.do_it(false, false, false, &mut canvas);
        }
        Ok(canvas.finish())
    }
}

fn text_width(text: &str) -> f64 {
    text.width() as f64 * CHARACTER_WIDTH
}

/// Takes the layout's shapes. Its own SVG writer lets lines run through labels, and clips loops.
#[derive(Default)]
struct Canvas {
    shapes: String,
    labels: String,
    bounds: Option<(Point, Point)>,
    last_centre: Option<Point>,
}

impl Canvas {
    fn cover(&mut self, centre: Point, size: Point) {
        let (low, high) = (centre.sub(size.scale(0.5)), centre.add(size.scale(0.5)));
        let (least, most) = self.bounds.unwrap_or((low, high));
        let least = Point::new(least.x.min(low.x), least.y.min(low.y));
        self.bounds = Some((least, Point::new(most.x.max(high.x), most.y.max(high.y))));
    }

    fn finish(self) -> String {
        let (low, high) = self.bounds.unwrap_or((Point::zero(), Point::zero()));
        let (Point { x, y }, Point { x: width, y: height }) =
            (low.sub(Point::splat(MARGIN)), high.sub(low).add(Point::splat(2.0 * MARGIN)));
        let Self { shapes, labels, .. } = self;
        format!(
            r##"<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0}" height="{height:.0}" viewBox="{x:.0} {y:.0} {width:.0} {height:.0}">
<defs><marker id="head" markerWidth="8" markerHeight="6" refX="8" refY="3" orient="auto"><path d="M0 0L8 3L0 6z" fill="#445"/></marker></defs>
<rect x="{x:.0}" y="{y:.0}" width="{width:.0}" height="{height:.0}" fill="#fff"/>
<g fill="none" stroke="#445" stroke-width="1.3">
{shapes}</g>
<g font-family="ui-monospace, Menlo, Consolas, 'DejaVu Sans Mono', monospace" font-size="{FONT_SIZE}" text-anchor="middle" fill="#113" xml:space="preserve">
{labels}</g>
</svg>
"##
        )
    }

    fn label(&mut self, at: Point, text: &str, has_backing: bool) {
        let (Point { x, y }, width) = (at, text_width(text) + 6.0);
        self.cover(at, Point::new(width, FONT_SIZE));
        if has_backing {
            let (left, top) = (x - width / 2.0, y - 10.0);
            _ = write!(
                self.labels,
                r##"<rect x="{left:.1}" y="{top:.1}" width="{width:.1}" height="20" rx="4" fill="#fff"/>"##
            );
        }
        let text = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
        _ = writeln!(self.labels, r#"<text x="{x:.1}" y="{:.1}">{text}</text>"#, y + 5.0);
    }
}

impl RenderBackend for Canvas {
    fn draw_circle(&mut self, at: Point, size: Point, _: &StyleAttr, _: Option<String>) {
        self.cover(at, size);
        // An accepting state's second ring is drawn over its first.
        let fill = if self.last_centre.replace(at) == Some(at) { "none" } else { "#eef2ff" };
        let (Point { x, y }, Point { x: across, y: down }) = (at, size.scale(0.5));
        _ = writeln!(
            self.shapes,
            r##"<ellipse cx="{x:.1}" cy="{y:.1}" rx="{across:.1}" ry="{down:.1}" fill="{fill}"/>"##
        );
    }

    fn draw_text(&mut self, at: Point, text: &str, _: &StyleAttr) {
        let is_in_vertex = self.last_centre == Some(at);
        if !text.is_empty() {
            self.label(at, text, !is_in_vertex);
        }
    }

    /// The first of `path` is a start and its control point; each other is a control point and an end.
    fn draw_arrow(
        &mut self,
        path: &[(Point, Point)],
        _: bool,
        heads: (bool, bool),
        _: &StyleAttr,
        _: Option<String>,
        text: &str,
    ) {
        let mut points: Vec<Point> = Vec::new();
        for &(first, second) in path {
            if let [.., control, end] = points[..]
                && points.len() > 2
            {
                points.push(end.add(end.sub(control)));
            }
            points.extend([first, second]);
        }
        if let [start, _, _, top, _, _, end] = points[..]
            && start.distance_to(end) < LOOP_WIDTH
        {
            // The layout pinches a loop to one point and skews it.
            let up = top.sub(start);
            let aside = Point::new(-up.y, up.x).scale(LOOP_WIDTH / up.length().max(1.0));
            let side = |sign: f64| {
                [
                    start.add(aside.scale(sign * 0.4)),
                    start.add(up.scale(1.3)).add(aside.scale(sign * 1.4)),
                ]
            };
            self.cover(top, Point::splat(2.0 * LOOP_WIDTH));
            points = vec![side(-1.0)[0], side(-1.0)[1], side(1.0)[1], side(1.0)[0]];
        }
        if heads.0 {
            points.reverse();
        }
        points.iter().step_by(3).for_each(|&point| self.cover(point, Point::splat(30.0)));
        let places: Vec<String> =
            points.iter().map(|point| format!("{:.1} {:.1}", point.x, point.y)).collect();
        if let [start, curves @ ..] = places.as_slice() {
            _ = writeln!(
                self.shapes,
                r#"<path d="M{start}C{}" marker-end="url(#head)"/>"#,
                curves.join(" ")
            );
        }
        if !text.is_empty() && !points.is_empty() {
            self.label(points[points.len() / 2], text, true);
        }
    }

    // Boxes and records are never drawn.
    fn draw_rect(
        &mut self,
        _: Point,
        _: Point,
        _: &StyleAttr,
        _: Option<String>,
        _: Option<ClipHandle>,
    ) {
    }

    fn draw_line(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>) {}

    fn create_clip(&mut self, _: Point, _: Point, _: usize) -> ClipHandle {
        0
    }
}
