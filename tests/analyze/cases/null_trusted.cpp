// Results that a caller trusts because it knows more than the callee does.
int choose();

// ---- A cast that is a virtual method

struct Text;

struct Node {
    virtual ~Node() = default;
    virtual Text *as_text() {
        return nullptr;
    }
    virtual Node *parent() {
        return nullptr;
    }
};

struct Text : Node {
    Text *as_text() override {
        return this;
    }
    int length = 0;
};

int cast(Node *node) {
    return node->as_text()->length; // suspect: null-dereference
}

Text *never_overridden(Node *node) {
    return node->parent()->as_text(); // finding: null-dereference
}

int main() {
    Node node;
    Text text;
    return cast(choose() ? &node : &text) + !never_overridden(&node);
}

// ---- One function that trusts a result again and again

static int cell;

static int *find(int key) {
    return key == choose() ? &cell : nullptr;
}

int trusted_throughout(int a, int b, int c, int d) {
    int sum = *find(a);    // suspect: null-dereference
    sum += *find(b);       // suspect: null-dereference
    sum += *find(c);       // suspect: null-dereference
    return sum + *find(d); // suspect: null-dereference
}

int tested(int a, int b, int c) {
    return find(a) && find(b) && find(c);
}

int trusted_once(int key) {
    return *find(key); // finding: null-dereference
}
