def offer(shift, to="dean", **more):
    return shift.post("desks/South/offer/", {"to": to, **more})


def accept(shift, transfer, user="dean"):
    return shift.post(f"transfers/{transfer['id']}/accept/", {"digest": transfer["digest"]}, user)


def keeper(shift, desk="South"):
    return {each["name"]: each["dispatcher"] for each in shift.get("desks/").ok["results"]}[desk]


def answer(shift, refusal, action="give", user="dean", **body):
    """Answer the request for approval that a refusal names."""
    return shift.post(f"approvals/{refusal['conflicts'][0]['approval']}/{action}/", body, user)


def queue(shift, desk="South"):
    return [each["title"] for each in shift.get("desk/board/", desk=desk).ok["attention"]]


def report_malfunction(shift):
    crossing = shift.get("crossings/").ok["results"][0]["dot_number"]
    return shift.post("malfunctions/", {"crossing": crossing, "kind": "activation_failure", "reporter": "police"}).ok
