//! Nested XML elements, written to memory.

use quick_xml::events::{BytesDecl, BytesEnd, BytesStart, BytesText, Event};

/// `C` is what the content needs at hand.
pub struct Xml<C> {
    pub context: C,
    writer: quick_xml::Writer<Vec<u8>>,
    is_in_block: bool,
}

/// Character references keep spaces and quotes, too, whatever a parser does with them.
fn escape(text: &str) -> String {
    let is_plain = |c: char| c.is_ascii_graphic() && !"<>&\"'".contains(c);
    text.chars().map(|c| if is_plain(c) { c.into() } else { format!("&#{};", c as u32) }).collect()
}

impl<C> Xml<C> {
    pub fn document(context: C, root: &str, content: impl FnOnce(&mut Self)) -> String {
        let mut xml = Self { context, writer: quick_xml::Writer::new(Vec::new()), is_in_block: true };
        xml.emit(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)));
        xml.end_line();
        xml.block(root, content);
        String::from_utf8(xml.writer.into_inner()).expect("all text is escaped to ASCII")
    }

    fn emit(&mut self, event: Event) {
        self.writer.write_event(event).expect("writing to memory does not fail");
    }

    fn end_line(&mut self) {
        if self.is_in_block {
            self.emit(Event::Text(BytesText::from_escaped("\n")));
        }
    }

    fn nest(&mut self, name: &str, is_block: bool, content: impl FnOnce(&mut Self)) {
        self.emit(Event::Start(BytesStart::new(name)));
        let outer = std::mem::replace(&mut self.is_in_block, is_block);
        self.end_line();
        content(self);
        self.is_in_block = outer;
        self.emit(Event::End(BytesEnd::new(name)));
        self.end_line();
    }

    pub fn element(&mut self, name: &str, content: impl FnOnce(&mut Self)) {
        self.nest(name, false, content);
    }

    /// An element with each child on a line of its own.
    pub fn block(&mut self, name: &str, content: impl FnOnce(&mut Self)) {
        self.nest(name, true, content);
    }

    pub fn text(&mut self, name: &str, text: impl ToString) {
        self.element(name, |xml| xml.emit(Event::Text(BytesText::from_escaped(escape(&text.to_string())))));
    }

    pub fn empty(&mut self, name: &str) {
        self.emit(Event::Empty(BytesStart::new(name)));
        self.end_line();
    }
}
